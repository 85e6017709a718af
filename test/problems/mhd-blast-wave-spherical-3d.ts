import { blast } from './shapes/blast.ts';

export default blast('spherical_3D', [0, 1, 1]);
