/** The call of `usr_special_bc`. In LASY. */

/** Bits of its result. */
export const boundaryEvents = { changesInterior: 1, dependsOnRange: 2, leavesUnset: 4 } as const;

export const boundaryRoutines = String.raw`
subroutine alf_boundary(register, iB, qt)
  integer, intent(in) :: register, iB
  double precision, intent(in) :: qt
  integer :: lo(ndim,2), hi(ndim,2), axis, other, events, ixO^L, ixW^L, ixC^L
  axis = (iB + 1) / 2
  ! The first range is AMRVAC's. The second runs on along the boundary, into the ghost cells of the neighbours' sides.
  lo = spread([^D&ixGlo^D], 2, 2); hi = spread([^D&ixGhi^D], 2, 2)
  do other = 1, ndim
    if (other == axis) cycle
    lo(other,:) = lo(other,:) + margins(block%is_physical_boundary(2 * other - 1))
    hi(other,:) = hi(other,:) - margins(block%is_physical_boundary(2 * other))
  end do
  if (mod(iB, 2) == 1) hi(axis,:) = nghostcells
  if (mod(iB, 2) == 0) lo(axis,:) = hi(axis,:) - nghostcells + 1
  ixOmin^D=lo(^D,1); ixOmax^D=hi(^D,1); ixWmin^D=lo(^D,2); ixWmax^D=hi(^D,2);
  if (typeboundary(1,iB) == bc_special) then
    ! Hooks seldom set these, and in AMRVAC they then stay zero.
    if (psi_ > 0) block%w(ixW^S,psi_) = 0d0
    block%w(ixW^S,tracer) = 0d0
  end if
  events = 0
  if (alf_tries_boundary(iB)) events = merge(${boundaryEvents.leavesUnset}, 0, alf_leaves_unset(qt, ixO^L, iB))
  alf_tries_boundary(iB) = .false.
  if (all(lo(:,1) == lo(:,2) .and. hi(:,1) == hi(:,2))) then
    call usr_special_bc(qt, ixG^LL, ixO^L, iB, block%w, block%x)
  else if (.not. alf_boundary_with_corners(qt, ixO^L, ixW^L, iB)) then
    events = events + ${boundaryEvents.dependsOnRange}
  end if
  call alf_store(block%w, register, ixW^L)
  do other = 1, nws
    ! The face on the boundary itself belongs to the interior.
    ixCmin^D=ixOmin^D-kr(other,^D)*merge(0,1,iB==2*other);
    ixCmax^D=ixOmax^D-kr(other,^D)*merge(1,0,iB==2*other-1);
    call alf_put(block%ws(ixGs^T,other), ixGs^LL, ixC^L, 1, alf_face_array(alf_slot + register + alf_faces, other))
  end do
  if (alf_differs(block%w, nwflux, alf_slot + register + alf_state, 1d-9)) events = events + ${boundaryEvents.changesInterior}
  alf_arguments(1) = events
contains
  ! The corners between two boundaries belong to the later axis. A hook that reads along the boundary passes the
  ! outermost cell, which would end a run that checks bounds.
  function margins(is_boundary)
    logical, intent(in) :: is_boundary
    integer :: margins(2)
    margins = 0
    if (is_boundary .and. other > axis) margins = nghostcells
    if (.not. (is_boundary .or. stagger_grid)) margins = [nghostcells, merge(1, 0, alf_checks_bounds)]
  end function
end subroutine

! Whether the hook's result depends on what the ghost cells held before. The block stays as it is.
logical function alf_leaves_unset(qt, ixO^L, iB)
  double precision, intent(in) :: qt
  integer, intent(in) :: ixO^L, iB
  double precision :: usual(ixG^T,nw), nudged(ixG^T,nw), faces(ixGs^T,nws), nudge(nwflux)
  integer :: iw
  usual = block%w; nudged = block%w; faces = block%ws; nudge = 0d0
  do iw = 1, nwflux
    if (typeboundary(iw,iB) /= bc_special .or. iw == psi_ .or. iw == eaux_ .or. any(iw == tracer)) cycle
    nudge(iw) = 1d-3 * max(maxval(abs(usual(ixO^S,iw))), 1d-3 * maxval(abs(usual(ixO^S,1))))
    nudged(ixO^S,iw) = usual(ixO^S,iw) + nudge(iw)
  end do
  call try(usual)
  call try(nudged)
  alf_leaves_unset = any([(nudge(iw) > 0d0 .and. any(abs(nudged(ixO^S,iw) - usual(ixO^S,iw)) > 0.5d0 * nudge(iw)), iw = 1, nwflux)])
contains
  subroutine try(w)
    double precision, intent(inout) :: w(ixG^T,nw)
    double precision :: kept(ixG^T,nw)
    kept = block%w
    block%w = w
    call usr_special_bc(qt, ixG^LL, ixO^L, iB, block%w, block%x)
    w = block%w
    block%w = kept; block%ws = faces
  end subroutine
end function

! A hook may find its block's place from the range ixO. If the wider ixW changes what it gives, the corners repeat
! the nearest cell of ixO, and the result is false.
logical function alf_boundary_with_corners(qt, ixO^L, ixW^L, iB) result(agrees)
  double precision, intent(in) :: qt
  integer, intent(in) :: ixO^L, ixW^L, iB
  double precision :: before(ixW^S,nw), own(ixO^S,nw), noise
  integer :: iw, ix^D
  before = block%w(ixW^S,:)
  call usr_special_bc(qt, ixG^LL, ixO^L, iB, block%w, block%x)
  own = block%w(ixO^S,:)
  block%w(ixW^S,:) = before
  call usr_special_bc(qt, ixG^LL, ixW^L, iB, block%w, block%x)
  agrees = .true.; noise = 1d-14 * maxval(abs(own(ixO^S,:nwflux)))
  do iw = 1, nwflux
    agrees = agrees .and. all(abs(block%w(ixO^S,iw) - own(ixO^S,iw)) <= 1d-9 * maxval(abs(own(ixO^S,iw))) + noise)
  end do
  block%w(ixO^S,:) = own
  if (agrees) return
  {do ix^DB=ixWmin^DB,ixWmax^DB\}
    block%w(ix^D,:) = own(^D&min(max(ix^D,ixOmin^D),ixOmax^D),:)
  {end do\}
end function
`;
