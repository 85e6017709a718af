import { tilt } from './shapes/tilt.ts';

export default { ...tilt(0.1), overrides: { mhd_eta: 1e-4 } };
