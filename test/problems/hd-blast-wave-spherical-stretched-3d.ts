import { blast } from './shapes/blast.ts';

export default blast('spherical_3D');
