import { blast } from './shapes/blast.ts';

export default blast('Cartesian_3D', [1, 1, 1]);
