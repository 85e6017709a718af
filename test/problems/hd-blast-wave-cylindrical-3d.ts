import { blast } from './shapes/blast.ts';

export default blast('cylindrical_3D');
