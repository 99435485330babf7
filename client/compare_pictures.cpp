// Says whether two PNG files agree within rounding: exit status 0 if they do, 1 if not, 2 on an error.
#include <cstdio>
#include <exception>

#include "client/picture.hpp"

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::fputs("Usage: compare_pictures FIRST.png SECOND.png\n", stderr);
    return 2;
  }
  const client::Difference difference = client::compare(client::read_png(argv[1]), client::read_png(argv[2]));
  std::printf("%s: %.3f%% of pixels are more than %d/255 apart (%.1f%% may be); mean %.3f, largest %d\n",
              difference.within_rounding() ? "agree" : "differ", 100 * difference.outlier_share,
              client::Difference::rounding_steps, 100 * client::Difference::allowed_outlier_share, difference.mean,
              difference.largest);
  return difference.within_rounding() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "compare_pictures: %s\n", error.what());
  return 2;
}
