/** The hooks of test particles, and what they may use. In LASY. */
import { sampled } from '../../modules/particles/fields.ts';

const columns = (first: number): string => `[${[1, 2, 3].map((k) => first + k)}]`;

/** `gridvars` begins with the columns of a sample or, for sampling particles, with the primitive variables. */
export const particleDeclarations = `
integer, parameter :: vp(3) = ${columns(sampled.v)}, bp(3) = ${columns(sampled.b)}, ep(3) = ${columns(sampled.e)}
integer :: ngridvars = 0, npayload = 0
type alf_tabulated
  double precision, allocatable :: w(:^D&,:), wold(:^D&,:)
end type
type(alf_tabulated), allocatable :: gridvars(:)
type(state), allocatable, target :: pso(:)
`;

export const particleRoutines = (hasShortPayload: boolean): string => `
recursive subroutine alf_particle_task(task, number)
  integer, intent(in) :: task, number
  double precision, allocatable, save :: x(:,:), v(:,:), q(:), m(:), rows(:,:)
  logical, allocatable :: follow(:)
  double precision :: given(5)
  integer :: k
  given = alf_arguments(:5)
  select case (task)
  case (alf_task_particle)
    if (.not. allocated(rows)) then
      allocate(x(3,num_particles), v(3,num_particles), q(num_particles), m(num_particles), source=0d0)
      allocate(follow(num_particles), source=.false.)
      ! Other ranks would draw other random numbers.
      if (mype == 0) call usr_create_particles(num_particles, x, v, q, m, follow)
      rows = reshape([(x(:,k), v(:,k), q(k), m(k), merge(1d0, 0d0, follow(k)), k = 1, num_particles)], [9, num_particles])
      deallocate(x, v, q, m)
      call MPI_BCAST(rows, size(rows), MPI_DOUBLE_PRECISION, 0, icomm, ierrmpi)
    end if
    alf_arguments(:9) = rows(:,number)
  case (alf_task_size_gridvars)
    if (physics_type_particles == 'sample') ndefpayload = nw
    npayload = ndefpayload + nusrpayload
    ngridvars = merge(nw, ${sampled.payloads}, physics_type_particles == 'sample')
    if (associated(particles_define_additional_gridvars)) call particles_define_additional_gridvars(ngridvars)
    allocate(gridvars(0), pso(0))
  case (alf_task_fill_gridvars)
    call particles_fill_additional_gridvars()
  case (alf_task_particle_field)
    alf_arguments(:6) = 0d0
    call usr_particle_analytic(bp, given(:3), given(4), alf_arguments(1:3))
    call usr_particle_analytic(ep, given(:3), given(4), alf_arguments(4:6))
  case (alf_task_particle_position)
    call usr_particle_position(given(:3), number, (given(4)), (given(5)))
    alf_arguments(:3) = given(:3)
  end select
end subroutine

! A particle's numbers are the arguments from the fourth on.
recursive subroutine alf_particle_block_task(task, register, number)
  integer, intent(in) :: task, register, number
  double precision :: given(9), payloads(nusrpayload)
  logical :: follow, is_kept
  given = alf_arguments(4:12)
  select case (task)
  case (alf_task_load_for_particles)
    call alf_load_for_particles(register, number, nint(given(1)))
  case (alf_task_particle_fields)
    call alf_particle_fields(register, number)
  case (alf_task_check_particle)
    follow = given(9) > 0; is_kept = .true.
    call usr_check_particle((block%igrid), given(1:3), given(4:6), given(7), given(8), follow, is_kept)
    alf_arguments(:12) = [merge(1d0, 0d0, is_kept), 0d0, 0d0, given(:8), merge(1d0, 0d0, follow)]
  case (alf_task_payloads)
    payloads = 0d0
    call usr_update_payload((block%igrid), ${hasShortPayload ? '' : 'block%w, pso(block%igrid)%w, block%x, '}given(1:3), given(4:6), given(7), given(8), payloads, nusrpayload, given(9))
    alf_arguments(:nusrpayload) = payloads
  end select
end subroutine

! The earlier state comes first, as 'moment' 0. Its samples are tabulated at the address.
subroutine alf_load_for_particles(register, moment, address)
  integer, intent(in) :: register, moment, address
  double precision :: table(ixG^T,ngridvars)
  type(state) :: unused
  integer :: igrid, k
  igrid = block%igrid
  if (igrid > size(pso)) then
    pso = [pso, (unused, k = size(pso) + 1, size(ps))]
    gridvars = [gridvars, (alf_tabulated(), k = size(gridvars) + 1, size(ps))]
  end if
  call alf_load_block(register)
  table = 0d0
  if (physics_type_particles == 'sample') then
    call alf_get(table, ixG^LL, ixM^LL^LADD1, nw, address + ${sampled.payloads} * alf_size)
  else
    call alf_get(table, ixG^LL, ixM^LL^LADD1, ${sampled.payloads}, address)
  end if
  if (moment == 1) then
    gridvars(igrid)%w = table
  else
    gridvars(igrid)%wold = table
    if (.not. associated(pso(igrid)%w)) allocate(pso(igrid)%w(ixG^T,nw))
    pso(igrid)%w = block%w
    pso(igrid)%x => block%x
  end if
end subroutine

subroutine alf_particle_fields(register, address)
  integer, intent(in) :: register, address
  double precision :: w(ixG^T,nw), E(ixG^T,ndir), B(ixG^T,ndir)
  call alf_load(w, register, ixG^LL)
  E = 0d0; B = 0d0
  call usr_particle_fields(w, block%x, E, B)
  call alf_put(B, ixG^LL, ixG^LL, ndir, address + ${sampled.b} * alf_size)
  call alf_put(E, ixG^LL, ixG^LL, ndir, address + ${sampled.e} * alf_size)
end subroutine

subroutine interpolate_var(igrid, ixI^L, ixO^L, gf, x, xloc, gfloc)
  integer, intent(in) :: igrid, ixI^L, ixO^L
  double precision, intent(in) :: gf(ixI^S), x(ixI^S,ndim), xloc(*)
  double precision, intent(out) :: gfloc
  double precision :: weights(0:1^D&)
  integer :: ixA^L
  call alf_cells_around(x, ixI^L, xloc, ixA^L, weights)
  gfloc = sum(weights * gf(ixA^S))
end subroutine

subroutine get_vec(ix, igrid, x, tloc, vec)
  integer, intent(in) :: ix(ndir), igrid
  double precision, intent(in) :: x(*), tloc
  double precision, intent(out) :: vec(ndir)
  double precision :: before, after
  integer :: k
  if (associated(usr_particle_analytic) .and. any(ix(1) == [bp(1), ep(1)])) then
    vec = 0d0
    call usr_particle_analytic(ix, x, tloc, vec)
    return
  end if
  do k = 1, ndir
    call interpolate_var(igrid, ixG^LL, ixM^LL, gridvars(igrid)%w(ixG^T,ix(k)), ps(igrid)%x, x, after)
    call interpolate_var(igrid, ixG^LL, ixM^LL, gridvars(igrid)%wold(ixG^T,ix(k)), ps(igrid)%x, x, before)
    vec(k) = after
    if (time_advance) vec(k) = before + (after - before) * (tloc - global_time) / dt
  end do
end subroutine
`;
