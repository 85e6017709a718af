import { array, integer, logical, real } from '../../parameters/schema.ts';

export const rho_list = {
  rho_v: array(real(1, 'The advection velocity.'), 'dimensions'),
  rho_particles: logical(false, 'Test particles; see `&particles_list`.'),
};

export const nonlinear_list = {
  nonlinear_flux_type: integer(1, 'The flux: 1 for ρ²/2 (Burgers), 2 for ρ³.', { min: 1, max: 2 }),
  kdv_source_term: logical(false, 'Add the dispersive term of the Korteweg-de Vries equation.'),
  nonlinear_particles: logical(false, 'Test particles; see `&particles_list`.'),
};

export const kdv_list = {
  kdv_delta: real(1, 'δ in the term −δ² ∂³ρ/∂x³.'),
  kdv_order: integer(1, 'The stencil: 1 for second order, 2 for fourth.', { min: 1, max: 2 }),
  kdv_split: logical(false, 'Add the term as a split source.'),
};
