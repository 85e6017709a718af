import type { AllValuesOf, ValuesOf } from '../parameters/schema.ts';
import { array, choice, integer, logical, real, text } from '../parameters/schema.ts';

export const boundaryKinds = ['inlet', 'outlet', 'far_field', 'slip', 'symmetry', 'no_slip', 'planet'] as const;
export type BoundaryKind = (typeof boundaryKinds)[number];
export const mostBoundaries = 64;
export const mostProbes = 100;

const positive = { above: 0 };

export const channelKeys = {
  channel_x: array(real(Infinity, 'Without `mesh`: where the floor of a channel begins, bends and ends.'), 32),
  channel_floor: array(real(0, 'The height of the floor at each of those.'), 32),
  channel_top: real(1, 'The height of the top.'),
  channel_cells: array(integer(50, 'Quadrilaterals along and across the channel.', { min: 1, max: 4000 }), 2),
  channel_shape: choice(['triangles', 'quadrilaterals'], 'Triangles are the quadrilaterals cut in two.'),
};

const flow_list = {
  mesh: text(
    '',
    'A Gmsh (.msh) or SU2 (.su2) mesh, or a .geo file for Gmsh to mesh; relative to the file that names it.',
  ),
  mesh_size: real(1, "A factor on a .geo file's cell sizes, which it gets as the number `size`.", positive),
  ...channelKeys,
  axisymmetric: logical(false, 'Turn a 2D mesh about its x axis.'),
  boundary_name: array(
    text('', 'Boundaries of the mesh. One that is named after a type, or `wall`, need not be listed.'),
    mostBoundaries,
  ),
  boundary_type: array(
    choice(boundaryKinds, 'The type of each. `wall` is `no_slip` in a viscous gas, and otherwise `slip`.'),
    mostBoundaries,
  ),

  gas: choice(
    ['perfect', 'nitrogen', 'mhd'],
    'A perfect gas, two-temperature reacting nitrogen in SI units, or ideal MHD.',
  ),
  gamma: real(1.4, 'The ratio of specific heats.', { above: 1 }),
  gas_constant: real(1, 'p/(ρT).', positive),
  viscous: logical(false, 'Solve the Navier-Stokes equations.'),
  viscosity: real(Infinity, "A perfect gas's dynamic viscosity at the inflow's temperature.", positive),
  sutherland_temperature: real(Infinity, "The constant of Sutherland's law. Without it the viscosity is constant.", {
    min: 0,
  }),
  prandtl: real(0.72, "A perfect gas's Prandtl number.", positive),
  reacting: logical(true, 'Whether nitrogen dissociates and its vibrations relax.'),
  dipole: array(real(0, 'The moment of a magnetic dipole at the origin, whose field is split off.'), 3),
  cleaning_speed: real(
    Infinity,
    'The speed at which ∇·B is carried away; by default the fastest signal at the start.',
    positive,
  ),

  inflow_density: real(Infinity, "Give two of the inflow's density, pressure and temperature.", positive),
  inflow_pressure: real(Infinity, 'See `inflow_density`.', positive),
  inflow_temperature: real(Infinity, 'See `inflow_density`.', positive),
  inflow_velocity: array(real(0, "The inflow's velocity."), 3),
  inflow_field: array(real(0, "The inflow's magnetic field, without the dipole's."), 3),
  inflow_atoms: real(0, 'The mass fraction of atoms in inflowing nitrogen.', { min: 0, below: 1 }),
  inflow_vibration_temperature: real(Infinity, "By default the inflow's temperature.", { min: 50 }),
  initial: choice(
    ['inflow', 'problem'],
    "The state at the start: the inflow's, or that of a problem file's `initial`.",
  ),
  outlet_pressure: real(Infinity, 'The pressure where gas leaves slower than sound; by default that inside.', positive),
  wall_temperature: real(Infinity, 'The temperature of `no_slip` walls; by default no heat crosses them.', positive),
  planet_density: real(Infinity, 'The density at a `planet` boundary.', positive),
  planet_pressure: real(Infinity, 'The pressure there.', positive),

  flux: choice(
    ['auto', 'hllc', 'hll', 'hlld', 'tvdlf'],
    '`auto` is `hllc` for a gas and `hll` for MHD. In strong shocks `hllc` and `hlld` give way to `hll`.',
  ),
  order: integer(2, 'The order in space.', { min: 1, max: 2 }),
  limiter_smoothing: real(0.03, "Relative changes below this pass Venkatakrishnan's limiter.", positive),
  steady: logical(true, 'Iterate implicitly towards a steady flow. Otherwise step explicitly to `time_max`.'),
  it_max: integer(10_000, 'The most iterations, or steps.', { min: 0 }),
  residual_orders: real(
    6,
    'A steady run ends when its residual has fallen by so many powers of ten since the mesh last moved.',
    positive,
  ),
  cfl: real(300, 'The largest Courant number of the iteration.', positive),
  cfl_start: real(5, 'The Courant number that each cell starts from.', positive),
  relaxation: real(
    0.8,
    'The share of its correction that a second-order iteration takes. Lower it where the residual will not fall.',
    { above: 0, max: 1 },
  ),
  first_order_iterations: integer(0, 'Iterations at first order, which carry a start faster.', { min: 0 }),
  limiter_freeze: integer(
    100,
    'The limiter is frozen once the residual is three orders down, or has not halved in so many iterations; 0 for never.',
    { min: 0 },
  ),
  time_max: real(Infinity, 'The end of an unsteady run.', positive),
  courantpar: real(0.8, 'Its Courant number.', { above: 0, max: 1 }),
  dtsave: real(Infinity, 'The time between its numbered files.', positive),
  checkpoint_seconds: real(300, 'The wall time between checkpoints.', { min: 0 }),
  probe: array(real(Infinity, '`probe(:,n)` is a point whose state the summary gives.'), 3, mostProbes),
  plots: logical(true, 'Draw the density and the mesh at the end.'),
};

export const fitting_list = {
  springs: choice(
    ['none', 'linear', 'semi_torsional', 'ortho_semi_torsional'],
    'The springs along the edges. `none` keeps the mesh fixed.',
  ),
  monitor: text('rho', 'The variable whose jumps stiffen them: any that the run writes.'),
  process_rate: integer(20, 'Iterations, or steps, between moves.', { min: 1 }),
  start_iteration: integer(0, 'No move comes before this.', { min: 0 }),
  max_moves: integer(100, 'The mesh then stays as it is.', { min: 0 }),
  min_per: real(0.2, 'The quantile of the jumps that bounds the springs from below.', { above: 0, below: 1 }),
  max_per: real(0.65, 'The quantile that bounds them from above, though at no more than ten times the lower bound.', {
    above: 0,
    below: 1,
  }),
  threshold: real(1e-4, "Jumps below this share of the monitor's mean size do not count towards the quantiles.", {
    min: 0,
  }),
  omega: real(0.05, "The share of the way to the springs' equilibrium that a move goes.", { above: 0, max: 1 }),
  keep_spacing: logical(
    false,
    'Make the first mesh the equilibrium of equal springs, so that its clustering survives.',
  ),
  sliding: array(
    text('', 'Boundaries along which nodes may slide. Corners and all other boundaries are locked.'),
    mostBoundaries,
  ),
  rsi_tolerance: real(0, 'Fitting stops when the stop indicator falls to this; the paper takes 1e-4.', { min: 0 }),
  rsi_trigger: integer(1000, 'The iteration from which it may.', { min: 0 }),
};

export const flowSchema = {
  filelist: { base_filename: text('flow', 'The start of every output name.') },
  flow_list,
  fitting_list,
};

export type FlowValues = AllValuesOf<typeof flowSchema>;
export type FittingValues = ValuesOf<typeof fitting_list>;
