/** The P² estimate of a quantile (Jain & Chlamtac 1985): five markers, moved along parabolas as the samples come. */
export function runningQuantile(samples: ArrayLike<number>, share: number): number {
  const heights = Array.from({ length: Math.min(5, samples.length) }, (_, k) => samples[k]).sort((a, b) => a - b);
  if (samples.length <= 5) return heights[Math.round(share * (heights.length - 1))];
  const [places, shares] = [
    [0, 1, 2, 3, 4],
    [0, share / 2, share, (1 + share) / 2, 1],
  ];
  for (let count = 5; count < samples.length; count++) {
    const sample = samples[count];
    heights[0] = Math.min(heights[0], sample);
    heights[4] = Math.max(heights[4], sample);
    for (let k = 1; k < 5; k++) if (k === 4 || sample < heights[k]) places[k]++;
    for (let k = 1; k < 4; k++) {
      const lag = count * shares[k] - places[k];
      const step = Math.sign(lag);
      if (Math.abs(lag) < 1 || Math.abs(places[k + step] - places[k]) < 2) continue;
      const [below, above] = [places[k] - places[k - 1], places[k + 1] - places[k]];
      const [slopeBelow, slopeAbove] = [(heights[k] - heights[k - 1]) / below, (heights[k + 1] - heights[k]) / above];
      const curved =
        heights[k] + (step * ((below + step) * slopeAbove + (above - step) * slopeBelow)) / (below + above);
      heights[k] =
        heights[k - 1] < curved && curved < heights[k + 1]
          ? curved
          : heights[k] + (step > 0 ? slopeAbove : -slopeBelow);
      places[k] += step;
    }
  }
  return heights[2];
}
