/** AMRVAC's routines for derivatives and for the magnetic field, as thin calls of the compiled ones. In LASY. */
import { box, forEach, w, x } from './words.ts';

const gradient = (names: string, routine: string): string =>
  forEach(
    names,
    (name) => `
subroutine ${name}(q, ixI^L, ixO^L, idir, gradq)
  ${box}, idir
  double precision :: q(ixI^S), gradq(ixI^S)
  call alf_give(q, ixI^L, ixO^L, nghostcells, 1)
  call alf_take(alf_${routine}, gradq, ixI^L, ixO^L, idir, 1)
end subroutine`,
  );

/** Versions 3.0 and 3.2 choose the order of a divergence by arguments of different types. */
export const derivativeDeclarations = `
interface divvector
  module procedure alf_divvector, alf_divvector_nth
end interface
interface get_divb
  module procedure alf_get_divb, alf_get_divb_nth
end interface
`;

export const derivativeRoutines = String.raw`
${gradient('gradient', 'gradient')}
${gradient('gradientS gradientL', 'limited_gradient')}

logical function alf_is_set(flag)
  logical, intent(in), optional :: flag
  alf_is_set = .false.
  if (present(flag)) alf_is_set = flag
end function

subroutine alf_divvector(qvec, ixI^L, ixO^L, divq, fourthorder, sixthorder)
  ${box}
  double precision :: qvec(ixI^S,ndir), divq(ixI^S)
  logical, intent(in), optional :: fourthorder, sixthorder
  call alf_divvector_nth(qvec, ixI^L, ixO^L, divq, merge(2, merge(3, 1, alf_is_set(sixthorder)), alf_is_set(fourthorder)))
end subroutine

subroutine alf_divvector_nth(qvec, ixI^L, ixO^L, divq, nth_in)
  ${box}, nth_in
  double precision :: qvec(ixI^S,ndir), divq(ixI^S)
  integer, parameter :: by_reach(3) = [alf_divergence, alf_divergence_4, alf_divergence_6]
  call alf_give(qvec, ixI^L, ixO^L, nth_in, ndim)
  call alf_take(by_reach(min(max(nth_in, 1), 3)), divq, ixI^L, ixO^L, 1, 1)
end subroutine

subroutine divvectorS(qvec, ixI^L, ixO^L, divq)
  ${box}
  double precision :: qvec(ixI^S,ndir), divq(ixI^S)
  call alf_give(qvec, ixI^L, ixO^L, nghostcells, ndim)
  call alf_take(alf_limited_divergence, divq, ixI^L, ixO^L, 1, 1)
end subroutine

! The lowest component of a curl that need not vanish.
integer function alf_lowest_component(components)
  integer, intent(in) :: components
  alf_lowest_component = 5 - components
  if (components == 3 .and. ndim > 1) alf_lowest_component = 1
end function

subroutine curlvector(qvec, ixI^L, ixO^L, curlvec, idirmin, idirmin0, ndir0, fourthorder)
  ${box}, idirmin0, ndir0
  integer :: idirmin
  double precision :: qvec(ixI^S,ndir0), curlvec(ixI^S,idirmin0:3)
  logical, intent(in), optional :: fourthorder
  double precision :: whole(ixI^S,3)
  whole = 0d0
  whole(ixI^S,:ndir0) = qvec
  call alf_give(whole, ixI^L, ixO^L, 2, 3)
  call alf_take(merge(alf_curl_4, alf_curl, alf_is_set(fourthorder)), curlvec, ixI^L, ixO^L, idirmin0, 4 - idirmin0)
  idirmin = max(idirmin0, alf_lowest_component(ndir0))
end subroutine

subroutine get_current(w, ixI^L, ixO^L, idirmin, current)
  ${box}
  integer :: idirmin
  double precision :: ${w}, current(ixI^S,7-2*ndir:3)
  call alf_give(w, ixI^L, ixO^L, 2, nwflux)
  call alf_take(alf_current, current, ixI^L, ixO^L, 7 - 2 * ndir, 2 * ndir - 3)
  idirmin = alf_lowest_component(ndir)
end subroutine

subroutine alf_give_field(w, ixI^L, ixO^L)
  ${box}
  double precision :: ${w}
  if (.not. stagger_grid) call alf_give(w, ixI^L, ixO^L, nghostcells, nwflux)
  if (stagger_grid) call alf_give_faces(block, ixO^L)
end subroutine

subroutine alf_give_faces(s, ixO^L)
  type(state) :: s
  integer, intent(in) :: ixO^L
  if (.not. stagger_grid) call mpistop("a routine for the field on faces needs typedivbfix = 'ct'")
  call alf_put_faces(s%ws, ^D&max(ixOmin^D,ixGlo^D), ^D&min(ixOmax^D,ixGhi^D), alf_work + alf_faces - alf_state)
end subroutine

subroutine alf_get_divb(w, ixI^L, ixO^L, divb, fourthorder)
  ${box}
  double precision :: ${w}, divb(ixI^S)
  logical, intent(in), optional :: fourthorder
  call alf_get_divb_nth(w, ixI^L, ixO^L, divb, merge(2, 1, alf_is_set(fourthorder)))
end subroutine

subroutine alf_get_divb_nth(w, ixI^L, ixO^L, divb, nth_in)
  ${box}, nth_in
  double precision :: ${w}, divb(ixI^S)
  if (nth_in > 1 .and. .not. stagger_grid) then
    call alf_divvector_nth(w(ixI^S,mag(1):mag(ndir)), ixI^L, ixO^L, divb, nth_in)
  else
    call alf_give_field(w, ixI^L, ixO^L)
    call alf_take(alf_div_b, divb, ixI^L, ixO^L, 1, 1)
  end if
end subroutine

subroutine get_normalized_divb(w, ixI^L, ixO^L, divb)
  ${box}
  double precision :: ${w}, divb(ixI^S)
  call alf_give(w, ixI^L, ixO^L, 0, nwflux)
  call alf_give_field(w, ixI^L, ixO^L)
  call alf_take(alf_relative_div_b, divb, ixI^L, ixO^L, 1, 1)
end subroutine

${forEach(
  'phys mhd twofl mf',
  (physics) => `
subroutine ${physics}_face_to_center(ixO^L, s)
  integer, intent(in) :: ixO^L
  type(state), target :: s
  type(state), pointer :: present_block
  present_block => block
  block => s
  call alf_give_faces(s, ixO^L)
  call alf_take(alf_face_to_centre, s%w(ixG^T,mag(1):), ixG^LL, ixO^L, 1, ndim)
  block => present_block
end subroutine`,
)}

subroutine b_from_vector_potential(ixIs^L, ixI^L, ixO^L, ws, x)
  ${box}, ixIs^L
  double precision :: ws(ixIs^S,nws), ${x}
  double precision :: corner(ixIs^S,ndim), A(ixIs^S), bounds(ixG^T,2*ndim)
  integer :: ixC^L, ix^D, idir
  if (.not. associated(usr_init_vector_potential)) call mpistop('b_from_vector_potential needs usr_init_vector_potential')
  if (.not. stagger_grid) call mpistop("b_from_vector_potential needs typedivbfix = 'ct'")
  call alf_take(alf_lower_bounds, bounds, ixG^LL, ixG^LL, 1, 2 * ndim)
  corner = 0d0
  do idir = 7 - 2 * ndim, 3
    ixCmin^D=ixOmin^D-1+kr(idir,^D); ixCmax^D=ixOmax^D;
    {do ix^DB=ixCmin^DB,ixCmax^DB\}
      {corner(ix^DD,^D) = bounds(^DD&max(ix^DD,1),merge(^D,ndim+^D,ix^D==0))
      if (idir == ^D) corner(ix^DD,^D) = x(^DD&max(ix^DD,ixImin^DD),^D)\}
    {end do\}
    ! Set-ups leave out the components that vanish.
    A = 0d0
    call usr_init_vector_potential(ixIs^L, ixC^L, corner, A, idir)
    ! The hook may call routines itself, so the potential waits beyond their scratch.
    call alf_put(A, ixIs^L, ixC^L, 1, alf_work - idir * alf_size + alf_across(idir))
  end do
  call alf_apply(alf_curl_on_faces, ixO^L)
  do idir = 1, ndim
    call alf_get(ws(ixIs^S,idir), ixIs^L, ixOmin^D-kr(idir,^D), ixOmax^D-kr(idir,^D), 1, alf_face_array(alf_result, idir))
    call alf_get(ws(ixIs^S,idir), ixIs^L, ixO^L, 1, alf_result + (ndim + idir - 1) * alf_size)
  end do
end subroutine

subroutine cross_product(ixI^L, ixO^L, a, b, axb)
  ${box}
  double precision :: a(ixI^S,3), b(ixI^S,3), axb(ixI^S,3)
  axb(ixO^S,:) = a(ixO^S,[2,3,1]) * b(ixO^S,[3,1,2]) - a(ixO^S,[3,1,2]) * b(ixO^S,[2,3,1])
end subroutine
`;
