import { tilt } from './shapes/tilt.ts';

export default tilt(0);
