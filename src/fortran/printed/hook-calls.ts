/** The calls of those hooks whose arguments have to be prepared, or whose results go to the kernels. In LASY. */
import { mostLevels } from '../../engine/parameters/files.ts';

/** The places of a block's own numbers. */
export const blockNumbers = { timeStep: 0, leastLevel: 1, mostLevel: 2 } as const;

/** The bit that asks for each of the coefficients that hooks give. */
export const coefficientBits = { gravity: 0, eta: 1, mask: 2, radiation: 3, adiabat: 4, drag: 5 } as const;

export const hookCalls = String.raw`
subroutine alf_source(register, qdt, qtC, qt)
  integer, intent(in) :: register
  double precision, intent(in) :: qdt, qtC, qt
  double precision, allocatable :: before(:^D&,:)
  ! A hook may take derivatives of w, whose ghost cells are those of wCT.
  alf_advanced = block%w
  call alf_load(alf_advanced, register, ixM^LL)
  if (alf_gain > 0) before = alf_advanced
  call usr_source(qdt, ixG^LL, ixM^LL, 1, nw, qtC, block%w, qt, alf_advanced, block%x)
  call alf_store(alf_advanced, register, ixM^LL)
  if (alf_gain > 0 .and. qdt /= 0d0) call alf_put((alf_advanced - before) / qdt, ixG^LL, ixM^LL, nwflux, alf_slot + alf_gain)
end subroutine

! The first state is checked before usr_before_main_loop, which may prepare what the hooks of the step need.
logical function alf_is_prepared()
  alf_is_prepared = time_advance .or. .not. associated(usr_before_main_loop)
end function

subroutine alf_coefficients(which)
  integer, intent(in) :: which
  double precision, allocatable :: current(:^D&,:)
  integer :: ixO^L, idirmin
  if (btest(which, ${coefficientBits.gravity})) then
    alf_vector = 0d0
    if (alf_is_prepared()) call usr_gravity(ixG^LL, ixM^LL, block%w, block%x, alf_vector)
    call alf_put(alf_vector, ixG^LL, ixM^LL, ndim, alf_slot + alf_gravity)
  end if
  if (btest(which, ${coefficientBits.mask})) call alf_tabulate_mask()
  if (btest(which, ${coefficientBits.radiation})) call alf_radiation_coefficients()
  if (btest(which, ${coefficientBits.adiabat})) call alf_tabulate_adiabat()
  if (btest(which, ${coefficientBits.eta})) then
    allocate(current(ixG^T,7-2*ndir:3), source=0d0)
    ixO^L=ixG^LL^LSUBmerge(2,1,mhd_4th_order);
    call get_current(block%w, ixG^LL, ixO^L, idirmin, current)
    alf_vector = 0d0
    if (alf_is_prepared()) call usr_special_resistivity(block%w, ixG^LL, ixO^L, idirmin, block%x, current, alf_vector)
    call alf_put(alf_vector, ixG^LL, ixO^L, 1, alf_slot + alf_eta)
  end if
end subroutine

! p/rho**gamma at the centres, and its mean on the lower faces across each axis.
subroutine alf_tabulate_adiabat()
  double precision :: adiabat(ixG^T), on_faces(ixG^T)
  integer :: ixO^L, ixC^L, ixB^L, axis
  ixO^L=ixM^LL^LADD1;
  adiabat = 0d0
  call usr_set_pthermal(block%w, block%x, ixG^LL, ixO^L, adiabat)
  if (hd_gamma == 1d0) adiabat(ixO^S) = adiabat(ixO^S) / block%w(ixO^S,rho_)
  if (hd_gamma /= 1d0) adiabat(ixO^S) = adiabat(ixO^S) / block%w(ixO^S,rho_)**hd_gamma
  call alf_put(adiabat, ixG^LL, ixO^L, 1, alf_slot + alf_adiabat)
  do axis = 1, ndim
    ixCmin^D=ixMlo^D; ixCmax^D=ixMhi^D+kr(axis,^D);
    ixB^L=ixC^L-kr(axis,^D);
    on_faces(ixC^S) = half * (adiabat(ixB^S) + adiabat(ixC^S))
    call alf_put(on_faces, ixG^LL, ixC^L, 1, alf_slot + alf_adiabat + axis * alf_size)
  end do
end subroutine

subroutine alf_tabulate_drag()
  double precision :: p(ixG^T), v(ixG^T,ndir), force(ixG^T,ndir,dust_n_species)
  call phys_get_pthermal(block%w, block%x, ixG^LL, ixM^LL, p)
  call phys_get_v(block%w, block%x, ixG^LL, ixM^LL, v)
  force = 0d0
  call usr_get_3d_dragforce(ixG^LL, ixM^LL, block%w, block%x, force, p, v, dust_n_species)
  call alf_put(force, ixG^LL, ixM^LL, ndir * dust_n_species, alf_slot + alf_drag + alf_size)
end subroutine

subroutine alf_tabulate_stopping_time()
  double precision :: steps(dust_n_species)
  steps = bigdouble
  if (alf_is_prepared()) call usr_dust_get_dt(block%w, ixG^LL, ixM^LL, steps, ^D&dxlevel(^D), block%x, dust_n_species)
  alf_vector = minval(steps)
  call alf_put(alf_vector, ixG^LL, ixM^LL, 1, alf_slot + alf_drag)
end subroutine

! At the address lie the n variables of a snapshot's block.
subroutine alf_transform(register, n, address)
  integer, intent(in) :: register, n
  integer(8), intent(in) :: address
  double precision, pointer :: stored(:^D&,:)
  double precision :: w_in(ixG^T,n)
  call c_f_pointer(transfer(address, c_null_ptr), stored, [block_nx^D, n])
  w_in = 0d0
  w_in(ixM^T,:) = stored
  block%w = 0d0
  call usr_transform_w(ixG^LL, ixM^LL, n, w_in, block%x, block%w)
  call alf_store(block%w, register, ixM^LL)
end subroutine

subroutine alf_refinement(qt)
  double precision, intent(in) :: qt
  integer :: refine, coarsen, least, most, ix^D
  if (associated(usr_refine_grid)) then
    refine = 0; coarsen = 0; least = 1; most = ${mostLevels}
    call usr_refine_grid((block%igrid), (block%level), ixG^LL, ixM^LL, qt, block%w, block%x, refine, coarsen)
    if (refine == -1) most = block%level
    if (coarsen == 1) most = block%level - 1
    if (coarsen == -1) least = block%level
    if (refine == 1) least = min(block%level + 1, refine_max_level)
    call alf_set_number(${blockNumbers.leastLevel}, dble(least))
    call alf_set_number(${blockNumbers.mostLevel}, dble(most))
  end if
  if (alf_error > 0) then
    alf_vector = 0d0
    call usr_var_for_errest(ixG^LL, ixG^LL, nw + 1, block%w, block%x, alf_vector)
    call alf_put(alf_vector, ixG^LL, ixG^LL, 1, alf_slot + alf_error)
  end if
  if (alf_threshold > 0) then
    alf_vector = refine_threshold(block%level)
    {do ix^DB=ixMlo^DB,ixMhi^DB\}
      call usr_refine_threshold(block%w(ix^D,:), block%x(ix^D,:), alf_vector(ix^D,1), (global_time), (block%level))
    {end do\}
    call alf_put(alf_vector, ixG^LL, ixM^LL, 1, alf_slot + alf_threshold)
  end if
end subroutine

subroutine alf_output()
  ! A hook often fills more variables than nwauxio asks for.
  double precision :: w(ixG^T,nw+nwauxio+64), factors(0:nw+nwauxio+64)
  integer :: k
  w(ixG^T,nw+1:nw+nwauxio) = 0d0
  w(ixG^T,:nw) = block%w
  factors = 1d0
  factors(:nw) = [length_convert_factor, w_convert_factor(:nw)]
  call usr_aux_output(ixG^LL, ixM^LL^LADD1, w, block%x, factors)
  do k = 1, nwauxio
    call alf_put(factors(nw + k) * w(ixG^T,nw+k), ixG^LL, ixG^LL, 1, alf_outputs + (k - 1) * alf_size)
  end do
end subroutine

! For the centres and then the lower faces across each axis, seven arrays: the equilibrium and the field. Then the current.
subroutine alf_tabulate_background()
  double precision :: x(ixG^T,ndim), values(ixG^T,7)
  integer :: axis
  call alf_apply(alf_lower_bounds, ixG^LL)
  call alf_get(alf_vector, ixG^LL, ixG^LL, ndim, alf_result)
  do axis = 0, ndim
    x = block%x
    if (axis > 0) x(ixG^T,axis) = alf_vector(ixG^T,axis)
    values = 0d0
    if (number_equi_vars > 0) call usr_set_equi_vars(ixG^LL, ixG^LL, x, values)
    if (B0field .and. associated(usr_set_B0)) call usr_set_B0(ixG^LL, ixG^LL, x, values(ixG^T,5:))
    call alf_put(values, ixG^LL, ixG^LL, 7, alf_background + 7 * axis * alf_size)
  end do
  values = 0d0
  if (B0field .and. associated(usr_set_J0)) call usr_set_J0(ixG^LL, ixM^LL^LADD1, block%x, values(ixG^T,min(7-2*ndir,4):))
  call alf_put(values, ixG^LL, ixG^LL, 3, alf_background + 7 * (ndim + 1) * alf_size)
end subroutine

! At the lowest corner of each cell.
subroutine alf_tabulate_corner_field()
  double precision :: x(ixG^T,ndim), values(ixG^T,3)
  integer :: ixC^L
  ixCmin^D=ixMlo^D; ixCmax^D=ixMhi^D+1;
  call alf_take(alf_lower_bounds, x, ixG^LL, ixG^LL, 1, ndim)
  values = 0d0
  call usr_set_B0(ixG^LL, ixC^L, x, values)
  call alf_put(values, ixG^LL, ixC^L, 3, alf_background)
end subroutine

subroutine alf_at_point(task)
  integer, intent(in) :: task
  double precision :: x(ndim), values(3)
  integer :: idir
  x = alf_arguments(:ndim)
  values = 0d0
  if (task == alf_task_field_at) call usr_set_B0(^D&1, ^D&1, ^D&1, ^D&1, x, values)
  do idir = 1, merge(3, 0, task == alf_task_potential_at)
    call usr_init_vector_potential(^D&1, ^D&1, ^D&1, ^D&1, x, values(idir:idir), idir)
  end do
  alf_arguments(:3) = values
end subroutine

! Leaves the primitive values that the hook changes, and NaN for the others. The first argument says whether there are any.
subroutine alf_face_states(register, axis, qt)
  integer, intent(in) :: register, axis
  double precision, intent(in) :: qt
  double precision, allocatable, save :: states(:^D&,:,:), before(:^D&,:,:)
  integer :: ixO^L, k, iw, margin
  logical :: is_changed(nwflux,4)
  if (.not. allocated(states)) allocate(states(ixG^T,nw,4), before(ixG^T,nw,4), source=0d0)
  margin = merge(nghostcells, 0, stagger_grid)
  ixO^L=ixM^LL^LADDmargin*(1-kr(axis,^D));
  ixOmin^D=ixOmin^D-kr(axis,^D);
  alf_arguments(8:9) = [register, axis]
  call alf_apply(alf_reconstruction, ixO^L)
  do k = 1, 4
    call alf_get(states(:^D&,:,k), ixG^LL, ixO^L, nwflux, alf_result + (k - 1) * nwflux * alf_size)
  end do
  before = states
  call usr_set_wLR(ixG^LL, ixO^L, qt, states(:^D&,:,3), states(:^D&,:,4), states(:^D&,:,1), states(:^D&,:,2), block, axis)
  call compare(1, 4)
  do k = 1, 2
    if (any(is_changed(:,k+2)) .and. .not. any(is_changed(:,k))) then
      states(:^D&,:,k) = states(:^D&,:,k+2)
      call phys_to_primitive(ixG^LL, ixO^L, states(:^D&,:,k), block%x)
      call compare(k, k)
    end if
    do iw = 1, nwflux
      if (.not. is_changed(iw,k)) cycle
      before(:^D&,iw,k) = merge(transfer(-1_8, 1d0), states(:^D&,iw,k), states(:^D&,iw,k) == before(:^D&,iw,k))
      call alf_put(before(:^D&,iw,k), ixG^LL, ixO^L, 1, alf_sides + ((2 * axis + k - 3) * nwflux + iw - 1) * alf_size + alf_stride(axis))
    end do
  end do
  alf_arguments(1) = merge(1, 0, any(is_changed))
contains
  subroutine compare(first, last)
    integer, intent(in) :: first, last
    integer :: k, iw
    do k = first, last
      do iw = 1, nwflux
        is_changed(iw,k) = alf_memcmp(states(:^D&,iw,k), before(:^D&,iw,k), 8_8 * {ixGhi^D*}) /= 0
        if (is_changed(iw,k)) is_changed(iw,k) = any(abs(states(ixO^S,iw,k) - before(ixO^S,iw,k)) > 0d0)
      end do
    end do
  end subroutine
end subroutine

! The hook sees each edge's field times its length and the time.
subroutine alf_electric_field(qt, qdt)
  double precision, intent(in) :: qt, qdt
  double precision :: fE(ixG^T,7-2*ndim:3), before(ixG^T,7-2*ndim:3)
  integer :: ixC^L, idir
  before = 0d0
  do idir = 7 - 2 * ndim, 3
    ixCmin^D=ixMlo^D-1+kr(idir,^D); ixCmax^D=ixMhi^D;
    call alf_get(before(ixG^T,idir), ixG^LL, ixC^L, 1, alf_slot + alf_edges(idir) + alf_across(idir))
  end do
  fE = qdt * before
  call usr_set_electric_field(ixG^LL, ixM^LL, qt, qdt, fE, block)
  where (fE /= qdt * before) before = fE / qdt
  do idir = 7 - 2 * ndim, 3
    ixCmin^D=ixMlo^D-1+kr(idir,^D); ixCmax^D=ixMhi^D;
    call alf_put(before(ixG^T,idir), ixG^LL, ixC^L, 1, alf_slot + alf_edges(idir) + alf_across(idir))
  end do
end subroutine
`;
