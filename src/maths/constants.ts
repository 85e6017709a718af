/** In cgs units. */
export const cgs = {
  hydrogenMass: 1.6735575e-24,
  boltzmann: 1.380649e-16,
  solarMass: 1.98841e33,
  parsec: 3.0856775814913674e18,
  year: 31557600,
  kilometre: 1e5,
} as const;
