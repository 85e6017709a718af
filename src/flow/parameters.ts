import type { AllValuesOf, ValuesOf } from '../parameters/schema.ts';
import { array, choice, integer, logical, real, text } from '../parameters/schema.ts';

export const boundaryKinds = [
  'inlet',
  'outlet',
  'far_field',
  'slip',
  'symmetry',
  'no_slip',
  'planet',
  'total_inlet',
  'periodic',
] as const;
export type BoundaryKind = (typeof boundaryKinds)[number];
export const isMirror = (kind: BoundaryKind): boolean => kind === 'symmetry' || kind === 'slip';
export const isWall = (kind: BoundaryKind): boolean => kind === 'slip' || kind === 'no_slip';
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
    choice(
      [...boundaryKinds, 'wall'],
      'The type of each. `wall` is `no_slip` in a viscous gas, and otherwise `slip`. `periodic` ones pair up in the order of the list.',
    ),
    mostBoundaries,
  ),

  gas: choice(
    ['perfect', 'nitrogen', 'mhd', 'air'],
    'A perfect gas; ideal MHD; or reacting nitrogen or five-species air, with two temperatures and in SI units.',
  ),
  gamma: real(1.4, 'The ratio of specific heats.', { above: 1 }),
  gas_constant: real(1, 'p/(ρT).', positive),
  viscous: logical(false, 'Solve the Navier-Stokes equations.'),
  viscosity: real(Infinity, "A perfect gas's dynamic viscosity at the inflow's temperature.", positive),
  sutherland_temperature: real(Infinity, "The constant of Sutherland's law. Without it the viscosity is constant.", {
    min: 0,
  }),
  prandtl: real(0.72, "A perfect gas's Prandtl number.", positive),
  turbulence: choice(['none', 'spalart_allmaras'], 'The turbulence model of a viscous perfect gas.'),
  turbulent_prandtl: real(0.9, 'The Prandtl number of the eddies.', positive),
  reacting: logical(true, 'Whether nitrogen or air reacts, and its vibrations relax.'),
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
  inflow_turbulence: real(3, "The inflow's ν̃, in units of its kinematic viscosity.", positive),
  initial: choice(
    ['inflow', 'problem'],
    "The state at the start: the inflow's, or that of a problem file's `initial`.",
  ),
  total_pressure: real(Infinity, "That of a `total_inlet`; by default the inflow's.", positive),
  total_temperature: real(Infinity, "That of a `total_inlet`; by default the inflow's.", positive),
  outlet_pressure: real(Infinity, 'The pressure where gas leaves slower than sound; by default that inside.', positive),
  wall_temperature: real(Infinity, 'The temperature of `no_slip` walls; by default no heat crosses them.', positive),
  planet_density: real(Infinity, 'The density at a `planet` boundary.', positive),
  planet_pressure: real(Infinity, 'The pressure there.', positive),

  flux: choice(
    ['auto', 'hllc', 'hll', 'hlld', 'tvdlf'],
    '`auto` is `hllc` for a gas and `hll` for MHD. In shocks `hllc` and `hlld` give way to `hll`; `auto` is damped behind a bow shock too, and has a low-Mach fix.',
  ),
  order: integer(2, 'The order in space.', { min: 1, max: 2 }),
  limiter_smoothing: real(
    Infinity,
    "Relative changes below this pass Venkatakrishnan's limiter; by default 0.03, or 0.05 where shocks keep second order.",
    positive,
  ),
  steady: logical(true, 'Iterate implicitly towards a steady flow. Otherwise step explicitly to `time_max`.'),
  it_max: integer(10_000, 'The most iterations, or steps.', { min: 0 }),
  residual_orders: real(
    6,
    'A steady run ends when its residual has fallen by so many powers of ten since the mesh last moved.',
    positive,
  ),
  cfl: real(300, 'The largest Courant number of steps with the first-order matrix.', positive),
  newton_cfl: real(1e6, "That of Newton's steps, which follow; 0 for none.", { min: 0 }),
  cfl_start: real(5, 'The Courant number that each cell starts from.', positive),
  relaxation: real(0.8, 'The share of its correction that a step with the first-order matrix takes at second order.', {
    above: 0,
    max: 1,
  }),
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
  reference_area: real(1, 'The area in the coefficients of lift, drag and moment; in a plane, a length.', positive),
  reference_length: real(1, 'The length in the coefficient of the moment.', positive),
  moment_centre: array(real(0, 'The point that moments are taken about.'), 3),
  lift_axis: choice(['y', 'z'], 'The axis that is up, in 3D.'),
  plots: logical(true, 'Draw the density and the mesh at the end.'),
};

export const fitting_list = {
  springs: choice(
    ['none', 'linear', 'semi_torsional', 'ortho_semi_torsional', 'torsional'],
    'The springs along the edges. `none` keeps the mesh fixed.',
  ),
  torsion_p: real(
    1,
    "The paper's p: the strength of torsional and semi-torsional springs, relative to the linear ones.",
    { min: 0 },
  ),
  ortho_a: real(1, "The paper's A in the orthogonal springs (Eq. 27).", { min: 0, max: 4 }),
  ortho_b: real(1, "The paper's B there.", { min: 0, max: 4 }),
  monitor: text('rho', 'The variable whose jumps stiffen them: any that the run writes.'),
  process_rate: integer(20, 'Iterations, or steps, between moves.', { min: 1 }),
  start_iteration: integer(0, 'No move comes before this.', { min: 0 }),
  max_moves: integer(100, 'The mesh then stays as it is.', { min: 0 }),
  stop_time: real(Infinity, 'So it does from this time on, in an unsteady run.', positive),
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
