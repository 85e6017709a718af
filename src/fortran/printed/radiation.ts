/** What a set-up of `rhd` needs: its coefficients, and the sides of the multigrid solver. In LASY. */
import { box, w, x } from './words.ts';

export const multigridSides = { dirichlet: -10, neumann: -11, continuous: -12 } as const;

export const radiationDeclarations = `
${Object.entries(multigridSides)
  .map(([name, code]) => `integer, parameter :: mg_bc_${name} = ${code}`)
  .join('\n')}
integer, parameter :: mg_iphi = 1
type alf_mg_side
  integer :: bc_type = mg_bc_dirichlet
  double precision :: bc_value = 0d0
end type
type alf_mg
  type(alf_mg_side) :: bc(6,1)
end type
type(alf_mg) :: mg
`;

export const radiationRoutines = `
subroutine alf_radiation_boundary(iB)
  integer, intent(in) :: iB
  call usr_special_mg_bc(iB)
  alf_arguments(1:2) = [dble(mg%bc(iB,mg_iphi)%bc_type), mg%bc(iB,mg_iphi)%bc_value]
end subroutine

subroutine fld_get_opacity(w, x, ixI^L, ixO^L, kappa)
  ${box}
  double precision :: ${w}, ${x}, kappa(ixO^S)
  kappa = 0d0
  if (fld_opacity_law == 'special') then
    call usr_special_opacity(ixI^L, ixO^L, w, x, kappa)
  else
    call alf_give(w, ixI^L, ixO^L, 0, nwflux)
    call alf_take(alf_opacity_of_law, kappa, ixO^L, ixO^L, 1, 1)
  end if
end subroutine

! Gives the routine alf_light its input: the state, the opacity, and what a hook gives as lambda and R.
subroutine alf_give_light(w, x, ixI^L, ixO^L)
  ${box}
  double precision :: ${w}, ${x}, input(ixI^S,nwflux+3)
  integer :: ixA^L
  ixAmin^D=max(ixOmin^D-alf_filter_arms,min(ixImin^D+1,ixOmin^D));
  ixAmax^D=min(ixOmax^D+alf_filter_arms,max(ixImax^D-1,ixOmax^D));
  input(ixI^S,:nwflux) = w(ixI^S,:nwflux)
  input(ixI^S,nwflux+1:) = 0d0
  call fld_get_opacity(w, x, ixI^L, ixA^L, input(ixA^S,nwflux+1))
  if (fld_fluxlimiter == 'special') call usr_special_fluxlimiter(ixI^L, ixA^L, w, x, input(ixI^S,nwflux+2), input(ixI^S,nwflux+3))
  call alf_give(input, ixI^L, ixA^L, 1, nwflux + 3)
end subroutine

subroutine fld_get_fluxlimiter(w, x, ixI^L, ixO^L, lambda, R)
  ${box}
  double precision :: ${w}, ${x}, lambda(ixO^S), R(ixO^S)
  call alf_give_light(w, x, ixI^L, ixO^L)
  call alf_take(alf_light, lambda, ixO^L, ixO^L, 1, 1)
  call alf_take(alf_light, R, ixO^L, ixO^L, 2, 1)
end subroutine

subroutine fld_get_radflux(w, x, ixI^L, ixO^L, flux)
  ${box}
  double precision :: ${w}, ${x}, flux(ixO^S,ndim)
  call alf_give_light(w, x, ixI^L, ixO^L)
  call alf_take(alf_light, flux, ixO^L, ixO^L, 4, ndim)
end subroutine

subroutine fld_get_eddington(w, x, ixI^L, ixO^L, tensor)
  ${box}
  double precision :: ${w}, ${x}, tensor(ixO^S,ndim,ndim)
  call alf_give_light(w, x, ixI^L, ixO^L)
  call alf_take(alf_light, tensor, ixO^L, ixO^L, 4 + ndim, ndim**2)
end subroutine

subroutine fld_get_radpress(w, x, ixI^L, ixO^L, tensor)
  ${box}
  double precision :: ${w}, ${x}, tensor(ixO^S,ndim,ndim)
  call fld_get_eddington(w, x, ixI^L, ixO^L, tensor)
  tensor = tensor * spread(spread(w(ixO^S,r_e), ndim + 1, ndim), ndim + 2, ndim)
end subroutine

! A set-up gives opacities in code units, and the kernels take them in cgs.
subroutine alf_radiation_coefficients()
  double precision :: values(ixG^T,2), w(ixG^T,nw), in_cgs
  integer :: ixA^L, axis
  ixA^L=ixM^LL^LADDalf_filter_arms;
  in_cgs = unit_opacity * merge(10d0, 1d0, SI_unit)
  values = 0d0
  if (alf_opacity > 0 .and. rhd_radiation_formalism == 'afld') then
    do axis = 1, ndim
      values = 0d0
      call usr_special_aniso_opacity(ixG^LL, ixA^L, block%w, block%x, values(ixA^S,1), axis)
      call alf_put(in_cgs * values(ixG^T,1), ixG^LL, ixA^L, 1, alf_slot + alf_opacity + (axis - 1) * alf_size)
    end do
  else if (alf_opacity > 0) then
    call usr_special_opacity(ixG^LL, ixA^L, block%w, block%x, values(ixA^S,1))
    call alf_put(in_cgs * values(ixG^T,1), ixG^LL, ixA^L, 1, alf_slot + alf_opacity)
  end if
  if (alf_absorption > 0) then
    values = 0d0
    call usr_special_opacity_qdot(ixG^LL, ixM^LL, block%w, block%x, values(ixM^T,1))
    call alf_put(in_cgs * values(ixG^T,1), ixG^LL, ixM^LL, 1, alf_slot + alf_absorption)
  end if
  if (alf_limiter > 0) then
    values = 0d0
    call usr_special_fluxlimiter(ixG^LL, ixA^L, block%w, block%x, values(ixG^T,1), values(ixG^T,2))
    call alf_put(values, ixG^LL, ixA^L, 2, alf_slot + alf_limiter)
  end if
  if (alf_diffusivity > 0) then
    w = block%w
    call alf_give_light(w, block%x, ixG^LL, ixM^LL)
    call alf_take(alf_light, w(ixG^T,i_diff_mg), ixG^LL, ixM^LL, 3, 1)
    call usr_special_diffcoef(w, block%w, block%x, ixG^LL, ixM^LL)
    call alf_put(w(ixG^T,i_diff_mg), ixG^LL, ixM^LL, 1, alf_slot + alf_diffusivity)
  end if
end subroutine
`;
