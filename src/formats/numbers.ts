/** Fortran's ES format: one digit before the point, and an exponent of at least two digits. */
export function scientific(value: number, width: number, decimals: number): string {
  const text = Number.isFinite(value) ? value.toExponential(decimals).replace(/e([+-])(\d)$/, 'e$10$2') : String(value);
  // A three-digit exponent must not close the gap to the number before.
  return ` ${text.toUpperCase()}`.padStart(width);
}

export const fourDigits = (number: number): string => String(number).padStart(4, '0');
