// Calls `step` with 0, 1, 2 and so on, and returns the seconds of each call after the first. The last call has 0 again,
// so that every driver ends on the same picture however many steps it made.
export async function timeSteps(seconds, leastSteps, step) {
  await step(0);
  const times = [];
  for (let total = 0, last = false; !last; total += times.at(-1)) {
    last = total >= seconds && times.length + 1 >= leastSteps;
    const start = performance.now();
    await step(last ? 0 : times.length + 1);
    times.push((performance.now() - start) / 1000);
  }
  return times;
}
