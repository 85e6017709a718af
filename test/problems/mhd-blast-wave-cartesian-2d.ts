import { blast } from './shapes/blast.ts';

export default blast('Cartesian_2D', [1, 1, 0]);
