import { array, choice, inert, integer, logical, perDimension, real, text } from '../../parameters/schema.ts';
import { mostLevels } from './files.ts';

const boundaryTypes = array(
  choice(
    ['cont', 'symm', 'asymm', 'periodic', 'noinflow', 'special', 'pole', 'bc_data', 'bc_icarus'],
    'The boundary type of each conserved variable on this side. ψ and tracers follow ρ.',
    { notBuilt: ['aperiodic', 'character', 'vtk:'] },
  ),
  'variables',
);

export const boundlist = {
  ...perDimension('typeboundary_min', boundaryTypes),
  ...perDimension('typeboundary_max', boundaryTypes),
  nghostcells: integer(2, 'The least number of ghost layers; schemes add what they need.', { min: 1, max: 16 }),
  ghost_copy: logical(false, 'Fill ghost cells from a coarser block without slopes.'),
  internalboundary: logical(false, "Apply the problem file's `internalBoundary` after every stage."),
  save_physical_boundary: logical(false, 'Put the ghost cells beyond the physical boundaries into snapshots.'),
};

export const meshlist = {
  ...perDimension('xprobmin', real(Infinity, 'Where the domain starts; angles are in turns.')),
  ...perDimension('xprobmax', real(Infinity, 'Where it ends.')),
  ...perDimension('domain_nx', integer(32, 'Cells across the domain on level 1.', { min: 4 })),
  ...perDimension('block_nx', integer(16, 'Cells across a block: even, and a divisor of the above.', { min: 4 })),
  refine_max_level: integer(1, 'The number of levels.', { min: 1, max: mostLevels }),
  max_blocks: integer(4000, 'Accepted; the pool of blocks grows by itself.'),
  iprob: integer(1, 'A switch for the problem file to read.'),
  refine_criterion: integer(
    3,
    "The error estimator: 0 for none, 1 for the change in a step, 2 for Löhner's along the axes, 3 for his full one.",
    { min: 0, max: 3 },
  ),
  refine_threshold: array(real(0.1, 'The error at which a block of each level refines.', { min: 0 }), mostLevels),
  derefine_ratio: array(real(1 / 8, 'The share of the threshold below which it coarsens.', { min: 0 }), mostLevels),
  amr_wavefilter: array(real(0.01, "The noise filter of Löhner's estimator.", { min: 0 }), mostLevels),
  w_refine_weight: array(
    real(0, "Each conserved variable's share in the error, then that of `errorVariable`; ρ alone if none is set.", {
      min: 0,
    }),
    'variables',
  ),
  logflag: array(logical(false, 'Estimate the error of this variable from its logarithm.'), 'variables'),
  ...perDimension('nbufferx', integer(0, 'If positive, a refining block takes along its neighbours.', { min: 0 })),
  prolongprimitive: logical(false, 'Interpolate primitive variables to finer cells.'),
  coarsenprimitive: logical(false, 'Average primitive variables to coarser cells.'),
  typeprolonglimit: inert(text('default', 'The limiter of prolongation.'), 'it is always minmod, as in AMRVAC'),
  tfixgrid: real(Infinity, 'Keep the mesh as it is from this time on.'),
  itfixgrid: integer(Infinity, 'Keep the mesh as it is from this step on.'),
  ditregrid: integer(1, 'The steps between adaptations of the mesh.', { min: 1 }),
  stretch_dim: array(
    choice(['none', 'uni', 'symm'], 'Let cells grow along an axis: in one direction, or towards both ends.', {
      aliases: { uniform: 'uni', symmetric: 'symm' },
    }),
    'dimensions',
  ),
  qstretch_baselevel: array(
    real(Infinity, 'The ratio of neighbouring widths on level 1; for `uni` by default (max/min)^(1/cells).', {
      above: 0,
    }),
    'dimensions',
  ),
  nstretchedblocks_baselevel: array(
    integer(0, 'With `symm`: the stretched blocks of level 1, at both ends together.', { min: 0 }),
    'dimensions',
  ),
  stretch_uncentered: logical(true, 'Allow in divergences for a face not lying midway between stretched cells.'),
};
