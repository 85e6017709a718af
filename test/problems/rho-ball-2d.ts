export { default } from './rho-ball-1d.ts';
