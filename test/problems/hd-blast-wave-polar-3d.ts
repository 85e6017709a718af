import { blast } from './shapes/blast.ts';

export default blast('polar_3D');
