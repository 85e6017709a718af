/** Blocks in AMRVAC's shape, and the copies between them and the heap. In LASY. An address is that of cell (0, 0, 0). */

import { ofEachDust } from './variables.ts';

export const blockDeclarations = `
type state
  integer :: igrid = -1, level = 0, ixG^L, ixGs^L
  logical :: is_physical_boundary(2*ndim) = .false.
  double precision, pointer, contiguous :: dvolume(:^D&) => null()
  double precision, pointer, contiguous, dimension(:^D&,:) :: w => null(), ws => null(), wextra => null(), J0 => null()
  double precision, pointer, contiguous, dimension(:^D&,:) :: x => null(), dx => null(), ds => null(), dsC => null()
  double precision, pointer, contiguous, dimension(:^D&,:) :: surface => null(), surfaceC => null()
  double precision, pointer, contiguous, dimension(:^D&,:,:) :: B0 => null(), equi_vars => null()
  integer :: alf_slot = 0
end type
type(state), allocatable, target :: ps(:)
type(state), pointer :: block => null()
type(state) :: alf_shared
double precision, pointer, contiguous :: alf_heap(:)
double precision, allocatable :: alf_advanced(:^D&,:), alf_vector(:^D&,:)
integer :: alf_slot = 0
interface
  integer(4) function alf_memcmp(a, b, bytes) bind(C, name='memcmp')
    double precision, intent(in) :: a(*), b(*)
    integer(8), value :: bytes
  end function
  subroutine alf_memcpy(to, from, bytes) bind(C, name='memcpy')
    double precision :: to, from
    integer(8), value :: bytes
  end subroutine
end interface
`;

const [firstOfRow, firstInHeap] = ['a(ixOmin1,ix^DE,k)', 'alf_heap(p+ixOmin1)'];
const rowBytes = '8_8 * max(ixOmax1 - ixOmin1 + 1, 0)';

/** A loop over the rows of `ixO`, with `row` for the cells of one and `heap` for their places in the heap. */
const eachRow = (statement: (row: string, heap: string) => string): string => `
  integer, intent(in) :: ixI^L, ixO^L, n, address
  integer :: k, ix2, ix3
  integer(8) :: p
  do k = 1, n
    {^IFTHREED do ix3 = ixOmin3, ixOmax3}
    {^NOONED do ix2 = ixOmin2, ixOmax2}
      p = int(address, 8) + (k - 1) * alf_size - nghostcells
      {^NOONED p = p + (ix2 - nghostcells - 1) * alf_stride(2)}
      {^IFTHREED p = p + (ix3 - nghostcells - 1) * alf_stride(3)}
      ${statement('a(ixOmin1:ixOmax1,ix^DE,k)', 'alf_heap(p+ixOmin1:p+ixOmax1)')}
    {^NOONED end do}
    {^IFTHREED end do}
  end do`;

/** Fills a component of the block's geometry from a routine, if the set-up names it. */
const tabulated = (component: string, routine: string, shape: string, count: string, first = '0'): string => `
  if (alf_has_routine(alf_${routine})) then
    if (.not. associated(block%${component})) allocate(block%${component}(ixG^T${shape}))
    call alf_apply(alf_${routine}, ixG^LL)
    call alf_get(block%${component}, ixG^LL, ixG^LL, ${count}, alf_result + (${first}) * alf_size)
  end if`;

export const blockRoutines = String.raw`
subroutine alf_get(a, ixI^L, ixO^L, n, address)
  double precision, intent(inout) :: a(ixI^S,n)
  ${eachRow(() => `call alf_memcpy(${firstOfRow}, ${firstInHeap}, ${rowBytes})`)}
end subroutine

subroutine alf_put(a, ixI^L, ixO^L, n, address)
  double precision, intent(in) :: a(ixI^S,n)
  ${eachRow(() => `call alf_memcpy(${firstInHeap}, ${firstOfRow}, ${rowBytes})`)}
end subroutine

subroutine alf_compare(a, ixI^L, ixO^L, n, address, change, largest)
  double precision, intent(in) :: a(ixI^S,n)
  double precision, intent(inout) :: change, largest
  ${eachRow((row, heap) => `change = change + sum(abs(${row} - ${heap})); largest = largest + sum(abs(${heap}))`)}
end subroutine

logical function alf_is_copy(a, ixI^L, ixO^L, n, address)
  double precision, intent(in) :: a(ixI^S,n)
  ${eachRow((row, heap) => `alf_is_copy = alf_memcmp(${row}, ${heap}, ${rowBytes}) == 0; if (.not. alf_is_copy) return`)}
end function

! Whether the interior differs from the heap's by more than a share.
logical function alf_differs(w, n, address, share)
  integer, intent(in) :: n, address
  double precision, intent(in) :: w(ixG^T,n), share
  double precision :: change, largest
  change = 0d0; largest = 0d0
  if (.not. alf_is_copy(w, ixG^LL, ixM^LL, n, address)) call alf_compare(w, ixG^LL, ixM^LL, n, address, change, largest)
  alf_differs = change > share * largest
end function

! AMRVAC numbers a face, or an edge, by the cell below it, and the heap by the cell above.
integer function alf_face_array(faces, axis)
  integer, intent(in) :: faces, axis
  alf_face_array = faces + (axis - 1) * alf_size + alf_stride(axis)
end function

integer function alf_across(edge)
  integer, intent(in) :: edge
  alf_across = sum(alf_stride(:ndim) * (1 - kr(edge,:ndim)))
end function

subroutine alf_get_faces(ws, ixO^L, faces)
  integer, intent(in) :: ixO^L, faces
  double precision, intent(inout) :: ws(ixGs^T,ndim)
  integer :: axis
  do axis = 1, ndim
    call alf_get(ws(ixGs^T,axis), ixGs^LL, ixOmin^D-kr(axis,^D), ixOmax^D, 1, alf_face_array(faces, axis))
  end do
end subroutine

subroutine alf_put_faces(ws, ixO^L, faces)
  integer, intent(in) :: ixO^L, faces
  double precision, intent(in) :: ws(ixGs^T,ndim)
  integer :: axis
  do axis = 1, ndim
    call alf_put(ws(ixGs^T,axis), ixGs^LL, ixOmin^D-kr(axis,^D), ixOmax^D, 1, alf_face_array(faces, axis))
  end do
end subroutine

subroutine alf_load(w, register, ixO^L)
  integer, intent(in) :: register, ixO^L
  double precision, intent(inout) :: w(ixG^T,nw)
  call alf_get(w, ixG^LL, ixO^L, nwflux, alf_slot + register + alf_state)
  call alf_auxiliaries(ixG^LL, ixO^L, w)
  if (nwextra > 0) call alf_get(w(ixG^T,nwflux+nwaux+1:), ixG^LL, ixO^L, nwextra, alf_slot + alf_extras)
end subroutine

subroutine alf_store(w, register, ixO^L)
  integer, intent(in) :: register, ixO^L
  double precision, intent(in) :: w(ixG^T,nw)
  call alf_put(w, ixG^LL, ixO^L, nwflux, alf_slot + register + alf_state)
  if (nwextra > 0) call alf_put(w(ixG^T,nwflux+nwaux+1:), ixG^LL, ixO^L, nwextra, alf_slot + alf_extras)
end subroutine

subroutine alf_load_block(register)
  integer, intent(in) :: register
  call alf_load(block%w, register, ixG^LL)
  if (stagger_grid) call alf_get_faces(block%ws, ixG^LL, alf_slot + register + alf_faces)
  if (alf_cutoff > 0) call alf_get(block%wextra, ixG^LL, ixG^LL, 1, alf_slot + alf_cutoff)
end subroutine

subroutine alf_store_block(register)
  integer, intent(in) :: register
  call alf_store(block%w, register, ixG^LL)
  if (stagger_grid) call alf_put_faces(block%ws, ixG^LL, alf_slot + register + alf_faces)
end subroutine

! Without 'whole' only the extra variables go back. The first argument says whether the state has changed.
subroutine alf_store_if_changed(register, whole)
  integer, intent(in) :: register, whole
  logical :: is_changed
  is_changed = whole > 0 .and. alf_differs(block%w, nwflux, alf_slot + register + alf_state, 0d0)
  if (whole > 0) call alf_store_block(register)
  if (nwextra > 0) call alf_put(block%w(ixG^T,nwflux+nwaux+1:), ixG^LL, ixG^LL, nwextra, alf_slot + alf_extras)
  alf_arguments(1) = merge(1, 0, is_changed)
end subroutine

subroutine alf_set_number(place, value)
  integer, intent(in) :: place
  double precision, intent(in) :: value
  alf_heap(1 + alf_slot + alf_numbers + place) = value
end subroutine

! Runs a compiled routine on some cells of the present block. Its results start at alf_result.
subroutine alf_apply(routine, ixO^L)
  integer, intent(in) :: routine, ixO^L
  if (.not. associated(block)) call mpistop('a routine that works on a block is called where there is none')
  if ({ixOmin^D < ixGlo^D .or. ixOmax^D > ixGhi^D|.or.}) call mpistop('a routine is called for cells beyond the block')
  alf_arguments(1:7) = [routine, 0, 1, 0, 1, 0, 1]
  {alf_arguments(2*^D:2*^D+1) = [ixOmin^D - 1, ixOmax^D] - nghostcells\}
  alf_arguments(10) = alf_measuring_slot(routine)
  call alf_request(alf_request_apply)
end subroutine

! On uniform Cartesian cells, a loop over the blocks may set dxlevel for a derivative and leave 'block' as it is.
integer function alf_measuring_slot(routine) result(slot)
  integer, intent(in) :: routine
  integer :: k
  slot = block%alf_slot
  if (routine < alf_gradient .or. .not. slab_uniform .or. slot /= alf_slot) return
  if (dxlevel(1) == rnode(rpdx1_,block%igrid)) return
  do k = 1, igridstail
    if (igrids(k) < 1) exit
    if (dxlevel(1) /= rnode(rpdx1_,igrids(k))) cycle
    slot = ps(igrids(k))%alf_slot
    exit
  end do
end function

! Hands a routine its input, on the cells that it may read.
subroutine alf_give(a, ixI^L, ixO^L, reach, n)
  integer, intent(in) :: ixI^L, ixO^L, reach, n
  double precision, intent(in) :: a(ixI^S,n)
  if (.not. associated(block)) call mpistop('a routine that works on a block is called where there is none')
  call alf_put(a, ixI^L, ^D&max(ixOmin^D-reach,ixImin^D,ixGlo^D), ^D&min(ixOmax^D+reach,ixImax^D,ixGhi^D), n, alf_work)
end subroutine

! Runs a routine, and takes n of its results from number 'first' on.
subroutine alf_take(routine, a, ixI^L, ixO^L, first, n)
  integer, intent(in) :: routine, ixI^L, ixO^L, first, n
  double precision, intent(inout) :: a(ixI^S,n)
  call alf_apply(routine, ixO^L)
  call alf_get(a, ixI^L, ixO^L, n, alf_result + (first - 1) * alf_size)
end subroutine

! The counts of tracers and dust fluids, and then the indices of all lists in turn.
subroutine alf_set_indices(numbers)
  integer, intent(in) :: numbers(:)
  integer :: ends(0:5)
  ends(0) = 5
  ends(1:) = numbers(:5)
  mom = numbers(ends(0)+1:ends(1)); iw_mom = mom
  mag = numbers(ends(1)+1:ends(2)); iw_mag = mag
  tracer = numbers(ends(2)+1:ends(3))
  dust_rho = numbers(ends(3)+1:ends(4))
  dust_mom = reshape(numbers(ends(4)+1:ends(5)), [ndir, size(dust_rho)])
  if (size(dust_rho) == 0) return
  ${ofEachDust.map((name) => `${name} => alf_all_${name}(:size(dust_rho))`).join('\n')}
end subroutine

subroutine alf_size_blocks()
  ixGhi^D=block_nx^D+2*nghostcells; ixGshi^D=ixGhi^D;
  ixM^LL=ixG^LL^LSUBnghostcells;
  if (allocated(ps)) deallocate(ps, node, rnode, phyboundblock, alf_advanced, alf_vector)
  allocate(ps(0), node(1+ndim,0), rnode(3*ndim,0), phyboundblock(0))
  allocate(alf_advanced(ixG^T,nw), alf_vector(ixG^T,ndim), source=1d0)
  call alf_allocate_state(alf_shared)
end subroutine

subroutine alf_allocate_state(s)
  type(state), intent(inout) :: s
  allocate(s%w(ixG^T,nw), s%ws(ixGs^T,nws), s%wextra(ixG^T,nw_extra), source=0d0)
end subroutine

subroutine alf_list_blocks(count)
  integer, intent(in) :: count
  igridstail = count; igridstail_active = count
  igrids = spread(0, 1, max(count, 1)); igrids_active = igrids
end subroutine

subroutine alf_enter(igrid, boundaries)
  integer, intent(in) :: igrid, boundaries
  integer :: k
  block => ps(igrid)
  alf_slot = block%alf_slot
  dxlevel = rnode(rpdx1_:,igrid)
  do k = 1, 2 * ndim
    block%is_physical_boundary(k) = btest(boundaries, k - 1)
  end do
  phyboundblock(igrid) = boundaries /= 0
end subroutine

! The arguments are the block's level, its column of rnode, and its place among the blocks of its level.
subroutine alf_describe(igrid, slot)
  integer, intent(in) :: igrid, slot
  type(state), allocatable :: more(:)
  integer :: axis, k, ixC^L
  logical :: is_high
  if (igrid > size(ps)) then
    allocate(more(2 * igrid))
    more(:size(ps)) = ps
    call move_alloc(more, ps)
    node = reshape(node, [1 + ndim, size(ps)], pad=[0])
    rnode = reshape(rnode, [3 * ndim, size(ps)], pad=[0d0])
    phyboundblock = reshape(phyboundblock, [size(ps)], pad=[.false.])
  end if
  block => ps(igrid)
  if (block%igrid < 0) then
    block = alf_shared
    if (alf_keeps_blocks) call alf_allocate_state(block)
  end if
  block%igrid = igrid; block%alf_slot = slot; block%level = nint(alf_arguments(1))
  block%ixG^L=ixG^LL; block%ixGs^L=ixGs^LL;
  node(plevel_,igrid) = block%level
  node(pig1_:,igrid) = nint(alf_arguments(2+3*ndim:1+4*ndim))
  rnode(:,igrid) = alf_arguments(2:1+3*ndim)
  ${tabulated('x', 'centres', ',ndim', 'ndim')}
  ! The last cells of a row are measured from the block's upper end.
  {do k = ixGlo^D, merge(0, ixGhi^D, stretched_dim(^D))
    is_high = k > ixMhi^D - nghostcells
    block%x(k^D%ixG^T,^D) = rnode(merge(rpxmax^D_, rpxmin^D_, is_high),igrid) + (k - merge(ixMhi^D, nghostcells, is_high) - 0.5d0) * rnode(rpdx^D_,igrid)
  end do\}
  ${tabulated('dx', 'widths', ',ndim', 'ndim')}
  ${tabulated('ds', 'lengths', ',ndim', 'ndim')}
  ${tabulated('dsC', 'edge_lengths', ',3', '3')}
  ${tabulated('dvolume', 'volume', '', '1')}
  ${tabulated('surface', 'centre_areas', ',ndim', 'ndim')}
  ${tabulated('B0', 'background_field', ',ndir,0:ndim', 'ndir * (ndim + 1)')}
  ${tabulated('J0', 'background_current', ',7-2*ndir:3', '2 * ndir - 3', '6 - 2 * ndir')}
  ${tabulated('equi_vars', 'equilibrium', ',number_equi_vars,0:ndim', 'number_equi_vars * (ndim + 1)')}
  if (.not. alf_has_routine(alf_face_areas)) return
  if (.not. associated(block%surfaceC)) allocate(block%surfaceC(ixGs^T,ndim), source=0d0)
  call alf_take(alf_face_areas, block%surfaceC, ixGs^LL, ixG^LL, 1, ndim)
  do axis = 1, ndim
    ixCmin^D=1-kr(axis,^D); ixCmax^D=ixGhi^D*(1-kr(axis,^D));
    call alf_get(block%surfaceC(ixGs^T,axis), ixGs^LL, ixC^L, 1, alf_face_array(alf_result + ndim * alf_size, axis))
  end do
end subroutine
`;
