/** The variables that both languages see: the parameters, printed from their schema, and the run's own numbers. */
import { capacities, type Declaration, type Element } from '../../parameters/schema.ts';
import { fullSchema } from '../../simulation/parameters/schema.ts';
import { routines } from '../protocol.ts';
import { hookNames } from './hooks.ts';

export interface Variable {
  readonly name: string;
  readonly type: 'integer' | 'real' | 'logical' | 'text';
  readonly extents: readonly number[];
  /** Of its first subscript. */
  readonly startsAtZero?: boolean;
  /** The bytes of one element. */
  readonly size: number;
  /** Of a parameter: its default. */
  readonly fallback?: Element;
}

/** AMRVAC keeps the keys of these groups private, and has no variables of the names that the pattern matches. */
const privateGroups = ['tc_list', 'sts_list', 'rc_list', 'grav_list'];
const privateKeys =
  /^(\w+save(start)?_\w+|time_stepper|time_integrator|typecourant|typeboundspeed|typesourcesplit|typecurl|mcbeta|dtTCpar)$/;

const sizes = { integer: 4, logical: 4, real: 8, text: 131 };

function parametersFor(dimensions: number): Variable[] {
  const lengths = { ...capacities, dimensions, sides: 2 * dimensions };
  const isOffered = ([name, { type, shape, dimension = 1 }]: [string, Declaration]): boolean =>
    dimension <= dimensions && !privateKeys.test(name) && !(shape.length > 0 && /text|choice/.test(type));
  const groups = Object.entries(fullSchema).filter(([group]) => !privateGroups.includes(group));
  const declarations = new Map(groups.flatMap(([, keys]) => Object.entries(keys).filter(isOffered)));
  // A set-up sees the law of the first axis.
  declarations.set('fld_opacity_law', { ...fullSchema.fld_list.fld_opacity_law, shape: [] });
  // Until a physics is activated, a key that several have is that of `mhd`.
  for (const [name, declaration] of Object.entries(fullSchema.mhd_list).filter(isOffered))
    declarations.set(name, declaration);
  return [...declarations].map(([name, { type: declared, shape, fallback }]) => {
    const type = declared === 'choice' ? 'text' : declared;
    const extents = shape.map((extent) => (typeof extent === 'number' ? extent : lengths[extent]));
    return { name, type, extents, size: sizes[type], fallback };
  });
}

export const mostArguments = 256;

function othersFor(dimensions: number): Variable[] {
  const all = (type: Variable['type'], names: string, extents: number[] = [], size = sizes[type]): Variable[] =>
    names
      .split(/\s+/)
      .flatMap((name) =>
        name.endsWith('#') ? [1, 2, 3].slice(0, dimensions).map((d) => name.replace('#', `${d}`)) : name,
      )
      .map((name) => ({ name, type, extents, size }));
  return [
    ...all(
      'integer',
      'mype npe it snapshotini levmin levmax nleafs ndir coordinate r_ phi_ z_ nw nwflux nwfluxbc nwgc nwextra nws',
    ),
    ...all('integer', 'rho_ e_ p_ psi_ eaux_ paux_ iw_rho iw_e iw_eaux Tcoff_ iw_tcoff nw_extra phys_trac_type'),
    ...all('integer', 'number_equi_vars equi_rho0_ equi_pe0_ iw_equi_rho iw_equi_p'),
    ...all('integer', 'u_ v_ w_ r_e iw_r_e i_diff_mg iw_phi'),
    ...all('integer', 'alf_opacity alf_absorption alf_limiter alf_diffusivity alf_filter_arms'),
    ...all('real', 'fld_mu unit_opacity unit_radflux'),
    ...all('integer', 'rho_c_ rho_n_ e_c_ e_n_ equi_rho_c0_ equi_pe_c0_ equi_rho_n0_ equi_pe_n0_'),
    ...all('integer', 'Te_ q_ nwaux d_ xi_ lfac_ gcak1_ gcak2_ gcak3_ fdf_'),
    ...all('logical', 'mf_glm twofl_glm'),
    ...all('integer', 'istep nstep nleafs_active'),
    ...all('integer', 'ng# nleafs_level', [20]),
    ...all('integer', 'stretch_type', [dimensions]),
    ...all('real', 'qstretch dxfirst dxmid', [21, dimensions]).map((variable) => ({ ...variable, startsAtZero: true })),
    ...all('integer', 'lt_3d(1)%n_points', [3]),
    ...all('integer', 'typeboundary bc_data_ix', [capacities.variables, 2 * dimensions]),
    ...all('real', 'global_time dt cmax_global phys_gamma RR c_norm unit_mass unit_charge'),
    ...all('real', 'dg#', [20]),
    ...all('real', 'tsavelast', [5]),
    ...all('integer', 'itsavelast', [5]),
    ...all('real', 'tc_fl%tc_k_para tc_fl%tc_k_perp'),
    ...all('real', 'dx', [dimensions, 20]),
    ...all(
      'logical',
      'slab slab_uniform stagger_grid time_advance mhd_glm use_particles phys_trac bc_data_time_varying',
    ),
    ...all('logical', 'phys_energy phys_total_energy phys_internal_e phys_solve_eaux phys_req_diagonal'),
    ...all('logical', 'periodB stretched_dim', [dimensions]),
    ...all('logical', 'poleB', [2, dimensions]),
    ...all('text', 'geometry_name physics_type'),
    ...all('text', 'cons_wnames prim_wnames', [capacities.variables], 16),
    // Where things lie in the heap: within a block's slot, and then in scratch.
    ...all(
      'integer',
      'alf_size alf_state alf_faces alf_extras alf_gravity alf_eta alf_error alf_threshold alf_numbers',
    ),
    ...all(
      'integer',
      'alf_mask alf_gain alf_cutoff alf_work alf_result alf_background alf_outputs alf_sides alf_terminal',
    ),
    ...all('integer', 'alf_stride alf_edges', [3]),
    ...all('integer', 'alf_regridded', [2]),
    ...all('integer', 'alf_adiabat alf_drag'),
    ...all('logical', 'alf_tries_boundary', [2 * dimensions]),
    ...all('real', 'alf_heap_address'),
    ...all('real', 'alf_arguments', [mostArguments]),
    ...all('logical', 'alf_keeps_blocks alf_checks_bounds'),
    ...all('logical', 'alf_has_routine', [Object.keys(routines).length]),
    ...all('logical', 'alf_has_hook', [hookNames.length]),
    ...all('text', 'alf_text', [], 4096),
  ];
}

export const variablesFor = (dimensions: number): Variable[] => [
  ...parametersFor(dimensions),
  ...othersFor(dimensions),
];

/** These have exactly one element for each species, once the physics is activated. */
export const ofEachDust = ['dust_size', 'dust_density'];

export function declarationOf({ name, type, extents, size, startsAtZero }: Variable): string {
  const bounds = extents.map((extent, k) => (startsAtZero && k === 0 ? `0:${extent - 1}` : extent));
  if (ofEachDust.includes(name))
    return `double precision, target :: alf_all_${name}(${bounds})\ndouble precision, pointer, contiguous :: ${name}(:)`;
  const types = { integer: 'integer', logical: 'logical', real: 'double precision', text: `character(len=${size})` };
  return name.includes('%') ? '' : `${types[type]} :: ${name}${extents.length > 0 ? `(${bounds})` : ''}`;
}

/** Constants, and variables that only Fortran sets. In LASY. */
export const fixedDeclarations = `
integer, parameter :: ndim = ^ND, std_len = 131, name_len = 16, max_nw = ${capacities.variables}, nlevelshi = 20, nsavehi = 100, nfile = 5
integer, parameter :: size_real = 4, size_double = 8, size_int = 4, size_logical = 4, biginteger = 10000000
integer, parameter :: unitstdin = 5, unitterm = 6, uniterr = 6, unitpar = 9, unitconvert = 10, unitslice = 11
integer, parameter :: unitsnapshot = 12, unitcollapse = 13, unitanalysis = 14
integer, parameter :: filelog_ = 1, fileout_ = 2, fileslice_ = 3, filecollapse_ = 4, fileanalysis_ = 5
integer, parameter :: Cartesian = 0, Cartesian_stretched = 1, cylindrical = 2, spherical = 3, Cartesian_expansion = 4
integer, parameter :: bc_special = 1, bc_cont = 2, bc_symm = 3, bc_asymm = 4, bc_periodic = 5, bc_aperiodic = 6
integer, parameter :: bc_noinflow = 7, bc_data = 8, bc_icarus = 10
integer, parameter :: stretch_none = 0, stretch_uni = 1, stretch_symm = 2
integer, parameter :: plevel_ = 1, pig^D_=1+^D, rpxmin^D_=^D, rpxmax^D_=ndim+^D, rpdx^D_=2*ndim+^D
integer, parameter :: ixGlo^D=1, ixGslo^D=0, iwstart = 1, b0i = 0
integer, parameter :: kr(3,3) = reshape([1,0,0, 0,1,0, 0,0,1], [3,3])
integer, parameter :: lvc(3,3,3) = reshape([0,0,0, 0,0,-1, 0,1,0, 0,0,1, 0,0,0, -1,0,0, 0,-1,0, 1,0,0, 0,0,0], [3,3,3])
character(len=*), parameter :: undefined = 'undefined', fmt_r = 'es16.8', fmt_r2 = 'es10.2', fmt_i = 'i8'
double precision, parameter :: zero = 0d0, one = 1d0, two = 2d0, half = 0.5d0, quarter = 0.25d0, third = 1d0 / 3d0
double precision, parameter :: smalldouble = 1d-12, bigdouble = 1d99, dpi = acos(-1d0)
double precision, parameter :: mp_cgs = 1.672621777d-24, mH_cgs = 1.6733d-24, kB_cgs = 1.3806488d-16
double precision, parameter :: mp_SI = 1.672621777d-27, kB_SI = 1.3806488d-23, miu0_SI = 1.2566370614d-6, c_SI = 2.99792458d8
double precision, parameter :: const_c = 2.99792458d10, const_me = 9.1093897d-28, const_mp = mp_cgs, const_e = 4.8032068d-10
double precision, parameter :: const_LSun = 3.828d33, const_MSun = 1.98892d33, const_RSun = 6.957d10, const_kB = kB_cgs
double precision, parameter :: const_h = 6.6260755d-27, const_pc = 3.08567758128d18, const_sigma = 5.670367d-5
double precision, parameter :: const_G = 6.67191d-8, const_rad_a = 7.5657e-15, const_kappae = 0.34d0, const_eV = 1.6021772d-12
double precision, parameter :: const_Tera = 1d12, const_Peta = 1d15, const_years = 3.1536d7
integer :: ixGhi^D, ixGshi^D, ixM^LL, igridstail = 0, igridstail_active = 0, icomm = 0, ierrmpi = 0, log_fh = 0
integer, allocatable :: mom(:), mag(:), tracer(:), iw_mom(:), iw_mag(:), dust_rho(:), dust_mom(:,:)
integer, allocatable :: igrids(:), igrids_active(:), node(:,:)
double precision, allocatable :: rnode(:,:)
logical, allocatable :: phyboundblock(:)
double precision :: dxlevel(ndim)
character(len=1024), allocatable :: par_files(:)
! Switches of 3.2 for what is not built.
logical, parameter :: local_timestep = .false.
type tc_fluid
  double precision :: tc_k_para, tc_k_perp
end type
type(tc_fluid) :: tc_fl
type alf_table_shape
  integer :: n_points(3) = 0
end type
type(alf_table_shape) :: lt_3d(1)
type rc_fluid
end type
type(rc_fluid) :: rc_fl
`;
