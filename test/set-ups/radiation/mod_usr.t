! Radiation with a constant gradient, and every hook for its coefficients.
module mod_usr
  use mod_rhd
  use mod_fld
  implicit none
contains
  subroutine usr_init()
    usr_init_one_grid        => slope
    usr_special_bc           => beyond
    usr_special_opacity      => opacity
    usr_special_opacity_qdot => transparent
    usr_special_fluxlimiter  => limiter
    usr_special_diffcoef     => raised
    call set_coordinate_system('Cartesian_2D')
    call rhd_activate()
  end subroutine

  subroutine slope(ixI^L, ixO^L, w, x)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    double precision :: kappa(ixO^S), lambda(ixO^S), R(ixO^S), flux(ixO^S,ndim), pressure(ixO^S,ndim,ndim)
    call beyond(zero, ixI^L, ixI^L, 0, w, x)
    call fld_get_opacity(w, x, ixI^L, ixO^L, kappa)
    call fld_get_fluxlimiter(w, x, ixI^L, ixO^L, lambda, R)
    call fld_get_radflux(w, x, ixI^L, ixO^L, flux)
    call fld_get_radpress(w, x, ixI^L, ixO^L, pressure)
    print '(a,5es24.15)', 'light =', kappa(5,6), lambda(5,6), R(5,6), flux(5,6,:)
    print '(a,4es24.15)', 'tensor =', pressure(5,6,:,:) / w(5,6,r_e)
  end subroutine

  subroutine beyond(qt, ixI^L, ixO^L, iB, w, x)
    integer, intent(in) :: ixI^L, ixO^L, iB
    double precision, intent(in) :: qt, x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    w(ixO^S,rho_) = two; w(ixO^S,mom(:)) = zero; w(ixO^S,e_) = one
    w(ixO^S,r_e) = 9.d0 + 3.d0 * x(ixO^S,1) + 4.d0 * x(ixO^S,2)
  end subroutine

  subroutine opacity(ixI^L, ixO^L, w, x, kappa)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: w(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(out) :: kappa(ixO^S)
    kappa = 3.d0 + w(ixO^S,rho_)
  end subroutine

  subroutine transparent(ixI^L, ixO^L, w, x, kappa)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: w(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(out) :: kappa(ixO^S)
    kappa = zero
  end subroutine

  subroutine limiter(ixI^L, ixO^L, w, x, lambda, R)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: w(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(out) :: lambda(ixI^S), R(ixI^S)
    lambda(ixO^S) = 0.2d0; R(ixO^S) = two
  end subroutine

  subroutine raised(w, wCT, x, ixI^L, ixO^L)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(inout) :: w(ixI^S,1:nw)
    double precision, intent(in) :: wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
    w(ixO^S,i_diff_mg) = w(ixO^S,i_diff_mg) + half * wCT(ixO^S,rho_)
  end subroutine
end module
