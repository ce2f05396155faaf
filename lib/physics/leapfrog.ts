/** The slightly higher frequency at which leapfrog does what the exact equation does here. */
export function steppedFrequency(frequency: number, step: number): number {
  return Math.asin(Math.min(1, Math.PI * frequency * step)) / (Math.PI * step);
}
