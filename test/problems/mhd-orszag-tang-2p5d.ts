import plane from '../../examples/mhd-orszag-tang-2d/problem.ts';

export default { ...plane, geometry: 'Cartesian_2.5D' };
