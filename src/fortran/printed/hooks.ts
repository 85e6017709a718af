/** The `usr_` hooks and their arguments. In LASY. */

const integers = (intent: string, names: string): string => `integer, intent(${intent}) :: ${names}`;
const reals = (intent: string, names: string): string =>
  `double precision${intent && `, intent(${intent})`} :: ${names}`;
const [w, x] = ['w(ixI^S,1:nw)', 'x(ixI^S,1:ndim)'];
const box = integers('in', 'ixI^L, ixO^L');
const onGrid = [
  'igrid, level, ixI^L, ixO^L, qt, w, x',
  box,
  integers('in', 'igrid, level'),
  reals('in', `qt, ${x}`),
  reals('inout', w),
];
const onRun = ['iit, qt', integers('in', 'iit'), reals('in', 'qt')];

/** The list of arguments, and then their declarations. */
const interfaces = {
  usr_set_parameters: [''],
  usr_init_one_grid: ['ixI^L, ixO^L, w, x', box, reals('in', x), reals('inout', w)],
  usr_init_vector_potential: [
    'ixI^L, ixO^L, x, A, idir',
    box,
    integers('in', 'idir'),
    reals('in', x),
    reals('out', 'A(ixI^S)'),
  ],
  usr_improve_initial_condition: [''],
  usr_before_main_loop: [''],
  usr_transform_w: [
    'ixI^L, ixO^L, n, w_in, x, w',
    box,
    integers('in', 'n'),
    reals('in', `w_in(ixI^S,1:n), ${x}`),
    reals('out', w),
  ],
  usr_special_bc: ['qt, ixI^L, ixO^L, iB, w, x', box, integers('in', 'iB'), reals('in', `qt, ${x}`), reals('inout', w)],
  usr_internal_bc: [
    'level, qt, ixI^L, ixO^L, w, x',
    box,
    integers('in', 'level'),
    reals('in', `qt, ${x}`),
    reals('inout', w),
  ],
  usr_source: [
    'qdt, ixI^L, ixO^L, iw^LIM, qtC, wCT, qt, w, x',
    box,
    integers('in', 'iw^LIM'),
    reals('in', `qdt, qtC, qt, wCT(ixI^S,1:nw), ${x}`),
    reals('inout', w),
  ],
  usr_get_dt: ['w, ixI^L, ixO^L, dtnew, dx^D, x', box, reals('in', `dx^D, ${w}, ${x}`), reals('inout', 'dtnew')],
  usr_gravity: ['ixI^L, ixO^L, w, x, g', box, reals('in', `${w}, ${x}`), reals('out', 'g(ixI^S,ndim)')],
  usr_special_resistivity: [
    'w, ixI^L, ixO^L, idirmin, x, current, eta',
    box,
    integers('in', 'idirmin'),
    reals('in', `${w}, ${x}`),
    reals('', 'current(ixI^S,7-2*ndir:3), eta(ixI^S)'),
  ],
  usr_set_pthermal: ['w, x, ixI^L, ixO^L, pth', box, reals('in', `${w}, ${x}`), reals('out', 'pth(ixI^S)')],
  usr_get_3d_dragforce: [
    'ixI^L, ixO^L, w, x, fdrag, ptherm, vgas, n',
    box,
    integers('in', 'n'),
    reals('in', `${w}, ${x}, ptherm(ixI^S), vgas(ixI^S,ndir)`),
    reals('out', 'fdrag(ixI^S,1:ndir,1:n)'),
  ],
  usr_dust_get_dt: [
    'w, ixI^L, ixO^L, dtdust, dx^D, x, n',
    box,
    integers('in', 'n'),
    reals('in', `dx^D, ${w}, ${x}`),
    reals('inout', 'dtdust(1:n)'),
  ],
  usr_mask_ambipolar: ['ixI^L, ixO^L, w, x, res', box, reals('in', `${w}, ${x}`), reals('inout', 'res(ixI^S)')],
  usr_special_opacity: ['ixI^L, ixO^L, w, x, kappa', box, reals('in', `${w}, ${x}`), reals('out', 'kappa(ixO^S)')],
  usr_special_aniso_opacity: [
    'ixI^L, ixO^L, w, x, kappa, idir',
    box,
    integers('in', 'idir'),
    reals('in', `${w}, ${x}`),
    reals('out', 'kappa(ixO^S)'),
  ],
  usr_special_opacity_qdot: ['ixI^L, ixO^L, w, x, kappa', box, reals('in', `${w}, ${x}`), reals('out', 'kappa(ixO^S)')],
  usr_special_fluxlimiter: [
    'ixI^L, ixO^L, w, x, lambda, R',
    box,
    reals('in', `${w}, ${x}`),
    reals('out', 'lambda(ixI^S), R(ixI^S)'),
  ],
  usr_special_diffcoef: ['w, wCT, x, ixI^L, ixO^L', box, reals('in', `wCT(ixI^S,1:nw), ${x}`), reals('inout', w)],
  usr_special_mg_bc: ['iB', integers('in', 'iB')],
  usr_set_B0: ['ixI^L, ixO^L, x, wB0', box, reals('in', x), reals('inout', 'wB0(ixI^S,1:ndir)')],
  usr_set_J0: ['ixI^L, ixO^L, x, wJ0', box, reals('in', x), reals('inout', 'wJ0(ixI^S,7-2*ndir:ndir)')],
  usr_set_equi_vars: ['ixI^L, ixO^L, x, w0', box, reals('in', x), reals('inout', 'w0(ixI^S,1:number_equi_vars)')],
  usr_set_wLR: [
    'ixI^L, ixO^L, qt, wLC, wRC, wLp, wRp, s, idir',
    box,
    integers('in', 'idir'),
    reals('in', 'qt'),
    'double precision, intent(inout), dimension(ixI^S,1:nw) :: wLC, wRC, wLp, wRp',
    'type(state) :: s',
  ],
  usr_set_electric_field: [
    'ixI^L, ixO^L, qt, qdt, fE, s',
    box,
    reals('in', 'qt, qdt'),
    reals('inout', 'fE(ixI^S,7-2*ndim:3)'),
    'type(state) :: s',
  ],
  usr_refine_grid: [
    'igrid, level, ixI^L, ixO^L, qt, w, x, refine, coarsen',
    box,
    integers('in', 'igrid, level'),
    reals('in', `qt, ${w}, ${x}`),
    integers('inout', 'refine, coarsen'),
  ],
  usr_var_for_errest: [
    'ixI^L, ixO^L, iflag, w, x, var',
    box,
    integers('in', 'iflag'),
    reals('in', `${w}, ${x}`),
    reals('out', 'var(ixI^S)'),
  ],
  usr_refine_threshold: [
    'w, x, threshold, qt, level',
    reals('in', 'w(1:nw), x(1:ndim), qt'),
    reals('inout', 'threshold'),
    integers('in', 'level'),
  ],
  usr_process_grid: onGrid,
  usr_process_global: onRun,
  usr_process_adv_grid: onGrid,
  usr_process_adv_global: onRun,
  usr_modify_output: ['ixI^L, ixO^L, qt, w, x', box, reals('in', `qt, ${x}`), reals('inout', w)],
  usr_aux_output: [
    'ixI^L, ixO^L, w, x, normconv',
    box,
    reals('in', x),
    reals('', 'w(ixI^S,nw+nwauxio), normconv(0:nw+nwauxio)'),
  ],
  usr_add_aux_names: ['names', 'character(len=*) :: names'],
  usr_print_log: [''],
  usr_write_analysis: [''],
  usr_special_convert: ['unit', integers('in', 'unit')],
  usr_set_field: [
    'x, igrid, field, ftype',
    integers('in', 'igrid'),
    reals('in', 'x(ndim)'),
    reals('inout', 'field(ndim)'),
    'character(len=std_len), intent(in) :: ftype',
  ],
  usr_set_field_w: [
    'igrid, ip, xf, wP, wL, numP, nwP, nwL, dL, forward, ftype, tcondi',
    integers('in', 'igrid, ip, numP, nwP, nwL'),
    reals('in', 'xf(numP,ndim), dL'),
    reals('inout', 'wP(numP,nwP), wL(1+nwL)'),
    'logical, intent(in) :: forward',
    'character(len=std_len), intent(in) :: ftype, tcondi',
  ],
  usr_create_particles: [
    'n, x, v, q, m, follow',
    integers('in', 'n'),
    reals('out', 'x(3,n), v(3,n), q(n), m(n)'),
    'logical, intent(out) :: follow(n)',
  ],
  usr_check_particle: [
    'igrid, x, v, q, m, follow, check',
    integers('in', 'igrid'),
    reals('inout', 'x(1:ndir), v(1:ndir), q, m'),
    'logical, intent(inout) :: follow',
    'logical, intent(out) :: check',
  ],
  usr_particle_fields: [
    'w, x, E, B',
    reals('in', 'w(ixG^T,1:nw), x(ixG^T,1:ndim)'),
    reals('out', 'E(ixG^T,ndir), B(ixG^T,ndir)'),
  ],
  usr_particle_analytic: [
    'ix, x, t, vec',
    integers('in', 'ix(ndir)'),
    reals('in', 'x(ndir), t'),
    reals('out', 'vec(ndir)'),
  ],
  usr_particle_position: ['x, n, t, tnew', integers('in', 'n'), reals('inout', 'x(3)'), reals('in', 't, tnew')],
  usr_update_payload: [
    'igrid, w, wold, xgrid, x, u, q, m, payload, n, t',
    integers('in', 'igrid, n'),
    reals('in', 'w(ixG^T,1:nw), wold(ixG^T,1:nw), xgrid(ixG^T,1:ndim), x(1:ndir), u(1:ndir), q, m, t'),
    reals('out', 'payload(n)'),
  ],
  particles_define_additional_gridvars: ['n', integers('inout', 'n')],
  particles_fill_additional_gridvars: [''],
  usr_after_refine: ['n_coarsen, n_refine', integers('in', 'n_coarsen, n_refine')],
  usr_set_surface: [
    'ixI^L, x, dx, area, slope, volume',
    integers('in', 'ixI^L'),
    reals('in', `dx(ixI^S,1:ndim), ${x}`),
    reals('out', 'area(ixI^S), slope(ixI^S), volume(ixI^S)'),
  ],
  usr_setvisco: ['ixI^L, ixO^L, x, w, mu', box, reals('in', `${w}, ${x}`), reals('out', 'mu(ixI^S)')],
};

export type HookName = keyof typeof interfaces;
export const hookNames = Object.keys(interfaces) as HookName[];

/** From version 3.1 on, it has no states among its arguments. */
const shortPayload = [
  'igrid, x, u, q, m, payload, n, t',
  integers('in', 'igrid, n'),
  reals('in', 'x(1:ndir), u(1:ndir), q, m, t'),
  reals('out', 'payload(n)'),
];

export const hookDeclarations = (hasShortPayload: boolean): string =>
  Object.entries({ ...interfaces, ...(hasShortPayload && { usr_update_payload: shortPayload }) })
    .flatMap(([name, [list, ...declarations]]) => [
      'abstract interface',
      `subroutine alf_${name}(${list})`,
      'import',
      ...declarations,
      'end subroutine',
      'end interface',
      `procedure(alf_${name}), pointer :: ${name} => null()`,
    ])
    .join('\n');
