#version 450
// A chain of 1,000 `else if`, each nested in the one before: nearly as deep as the driver accepts.
layout(local_size_x = 1) in;
layout(binding = 0) buffer Numbers { uint number; };

#define ONE(n) if (chosen == (n)) number = 3 * (n); else
#define TEN(n) ONE(n) ONE(n + 1) ONE(n + 2) ONE(n + 3) ONE(n + 4) ONE(n + 5) ONE(n + 6) ONE(n + 7) ONE(n + 8) ONE(n + 9)
#define FIFTY(n) TEN(n) TEN(n + 10) TEN(n + 20) TEN(n + 30) TEN(n + 40)
#define MANY(n) FIFTY(n) FIFTY(n + 50) FIFTY(n + 100) FIFTY(n + 150) FIFTY(n + 200)

void main() {
  const uint chosen = number;
  MANY(0) MANY(250) MANY(500) MANY(750) number = 1;
}
