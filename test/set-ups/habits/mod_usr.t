! One habit of real set-ups for each iprob.
module mod_usr
  use mod_hd
  use mod_small_values
  implicit none
  double precision, allocatable :: steps(:)
  double precision :: marker = 1.9d0
  integer :: stages = 0
contains
  subroutine usr_init()
    usr_init_one_grid => initial
    usr_set_parameters => choose
    call hd_activate()
    if (hd_dust) dust_size = [2.d0, 4.d0]
  end subroutine

  subroutine choose()
    select case (iprob)
    case (1)
      usr_before_main_loop => prepare
      usr_get_dt => step
      usr_process_adv_global => move
      usr_refine_grid => follow
      usr_write_analysis => slopes
    case (2)
      usr_source => push
    case (3)
      usr_special_bc => lower_only
      usr_source => count_stages
      usr_process_adv_global => report
    case (4)
      usr_special_bc => steady
      usr_gravity => pull
      usr_set_pthermal => pressure
    case (5)
      usr_get_3d_dragforce => drag
      usr_dust_get_dt => dust_step
    case (6)
      typeboundary(:,1) = bc_symm
    case (7)
      usr_process_global => steer
      usr_process_adv_grid => halt
      print *, 'given =', dtsave(fileout_), ditsave(filelog_), tsave(1,fileanalysis_), wall_time_max, nwfluxbc
    case (8)
      usr_internal_bc => sponge
    case (9)
      usr_get_dt => too_short
    end select
  end subroutine

  subroutine initial(ixI^L, ixO^L, w, x)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    double precision :: squared(ixI^S)
    w(ixO^S,:) = one
    w(ixO^S,mom(1)) = zero
    if (all(iprob /= [5, 7, 8])) w(ixO^S,rho_) = x(ixO^S,1)
    if (iprob /= 4) return
    call hd_get_csound2(w, x, ixI^L, ixO^L, squared)
    print *, 'sound =', maxval(squared(ixO^S) / x(ixO^S,1)**2)
  end subroutine

  subroutine prepare()
    character(len=30) :: today
    call ctime(time8(), today)
    steps = [1.d-3]
  end subroutine

  subroutine step(w, ixI^L, ixO^L, dtnew, dx^D, x)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: dx^D, x(ixI^S,1:ndim), w(ixI^S,1:nw)
    double precision, intent(inout) :: dtnew
    dtnew = steps(1)
  end subroutine

  subroutine move(iit, qt)
    integer, intent(in) :: iit
    double precision, intent(in) :: qt
    steps = 2 * steps
    if (iit == 1) marker = 1.3d0
  end subroutine

  subroutine follow(igrid, level, ixI^L, ixO^L, qt, w, x, refine, coarsen)
    integer, intent(in) :: igrid, level, ixI^L, ixO^L
    double precision, intent(in) :: qt, w(ixI^S,1:nw), x(ixI^S,1:ndim)
    integer, intent(inout) :: refine, coarsen
    refine = merge(1, -1, any(abs(x(ixO^S,1) - marker) < 0.03d0))
    coarsen = -refine
  end subroutine

  subroutine slopes()
    double precision :: slope(ixG^T), least, most
    double precision :: shares(refine_max_level), speed(ixG^T)
    integer :: iigrid, igrid, ix^L
    least = bigdouble; most = zero
    ix^L=ixM^LL^LSUB2;
    do iigrid=1,igridstail; igrid=igrids(iigrid);
      ^D&dxlevel(^D)=rnode(rpdx^D_,igrid);
      call gradient(ps(igrid)%w(ixG^T,rho_), ixG^LL, ix^L, 1, slope)
      least = min(least, minval(slope(ix^S))); most = max(most, maxval(slope(ix^S)))
    end do
    call get_volume_coverage(shares)
    print *, 'shares =', shares, count(phyboundblock(igrids(:igridstail)))
    call phys_get_cmax(spread(spread(2.d0, 1, ixGhi1), 2, nw), block%x, ixG^LL, ixM^LL, 1, speed)
    print *, 'speed =', speed(ixMlo1)
    print *, 'slopes =', least, most
    print *, 'blocks =', nleafs_level(1:2), sum(node(pig1_,igrids(:igridstail)))
  end subroutine

  subroutine push(qdt, ixI^L, ixO^L, iw^LIM, qtC, wCT, qt, w, x)
    integer, intent(in) :: ixI^L, ixO^L, iw^LIM
    double precision, intent(in) :: qdt, qtC, qt, wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    double precision :: slope(ixI^S)
    call gradient(w(ixI^S,rho_), ixI^L, ixO^L, 1, slope)
    w(ixO^S,mom(1)) = w(ixO^S,mom(1)) + qdt * slope(ixO^S)
  end subroutine

  subroutine lower_only(qt, ixI^L, ixO^L, iB, w, x)
    integer, intent(in) :: ixI^L, ixO^L, iB
    double precision, intent(in) :: qt, x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    if (iB == 1) call initial(ixI^L, ixO^L, w, x)
  end subroutine

  subroutine count_stages(qdt, ixI^L, ixO^L, iw^LIM, qtC, wCT, qt, w, x)
    integer, intent(in) :: ixI^L, ixO^L, iw^LIM
    double precision, intent(in) :: qdt, qtC, qt, wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    if (node(pig1_,block%igrid) == 1) stages = stages + istep
  end subroutine

  subroutine report(iit, qt)
    integer, intent(in) :: iit
    double precision, intent(in) :: qt
    integer :: rank, ranks, each(npe)
    call MPI_COMM_RANK(icomm, rank, ierrmpi)
    call MPI_COMM_SIZE(icomm, ranks, ierrmpi)
    call MPI_ALLGATHER(10 + rank, 1, MPI_INTEGER, each, 1, MPI_INTEGER, icomm, ierrmpi)
    call MPI_GATHER(each(rank+1) + 0, 1, MPI_INTEGER, each, 1, MPI_INTEGER, 0, icomm, ierrmpi)
    if (rank > 0) return
    print *, 'stretching =', qstretch(1:2,1), dxfirst(1:2,1)
    print *, 'stages =', nstep, stages
    print *, 'ranks =', ranks, each
  end subroutine

  subroutine steady(qt, ixI^L, ixO^L, iB, w, x)
    integer, intent(in) :: ixI^L, ixO^L, iB
    double precision, intent(in) :: qt, x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    w(ixO^S,rho_) = x(ixO^S,1); w(ixO^S,mom(1)) = zero
  end subroutine

  ! With the density x, this balances the pressure x**3.
  subroutine pull(ixI^L, ixO^L, wCT, x, g)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: wCT(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(out) :: g(ixI^S,ndim)
    g(ixO^S,1) = 3 * x(ixO^S,1)
  end subroutine

  subroutine pressure(w, x, ixI^L, ixO^L, p)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: w(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(out) :: p(ixI^S)
    p(ixO^S) = w(ixO^S,rho_) * x(ixO^S,1)**2
  end subroutine

  subroutine drag(ixI^L, ixO^L, w, x, force, p, v, n)
    integer, intent(in) :: ixI^L, ixO^L, n
    double precision, intent(in) :: w(ixI^S,1:nw), x(ixI^S,1:ndim), p(ixI^S), v(ixI^S,ndir)
    double precision, intent(out) :: force(ixI^S,1:ndir,1:n)
    integer :: k
    do k = 1, n
      force(ixO^S,1,k) = k * minval(dust_size) * (w(ixO^S,dust_mom(1,k)) - w(ixO^S,dust_rho(k)) * v(ixO^S,1))
    end do
  end subroutine

  subroutine dust_step(w, ixI^L, ixO^L, times, dx^D, x, n)
    integer, intent(in) :: ixI^L, ixO^L, n
    double precision, intent(in) :: dx^D, w(ixI^S,1:nw), x(ixI^S,1:ndim)
    double precision, intent(inout) :: times(1:n)
    times(n) = 0.002d0
  end subroutine

  subroutine steer(iit, qt)
    integer, intent(in) :: iit
    double precision, intent(in) :: qt
    if (mype == 0) print *, 'step' // achar(48 + iit), ' =', dt
    if (mype == 0) print *, 'fastest =', cmax_global
    if (iit == 0) courantpar = half * courantpar
    if (iit == 1) dtsave(fileout_) = 0.04d0
    if (iit == 1) it_max = 9
  end subroutine

  ! Only the last rank does this.
  subroutine halt(igrid, level, ixI^L, ixO^L, qt, w, x)
    integer, intent(in) :: igrid, level, ixI^L, ixO^L
    double precision, intent(in) :: qt, x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    if (it == 2 .and. x(ixOmax1,1) > 1.9d0) time_max = 0.05d0
  end subroutine

  subroutine sponge(level, qt, ixI^L, ixO^L, w, x)
    integer, intent(in) :: level, ixI^L, ixO^L
    double precision, intent(in) :: qt, x(ixI^S,1:ndim)
    double precision, intent(inout) :: w(ixI^S,1:nw)
    w(ixO^S,rho_) = half * w(ixO^S,rho_)
  end subroutine

  subroutine too_short(w, ixI^L, ixO^L, dtnew, dx^D, x)
    integer, intent(in) :: ixI^L, ixO^L
    double precision, intent(in) :: dx^D, x(ixI^S,1:ndim), w(ixI^S,1:nw)
    double precision, intent(inout) :: dtnew
    dtnew = 1.d-20
  end subroutine
end module
