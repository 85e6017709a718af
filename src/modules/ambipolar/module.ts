'use kernel';
import { hook, physicsModule } from '../../engine/module.ts';
import type { CellView } from '../../engine/problem.ts';
import type { Operator } from '../../engine/stepping/operator.ts';
import { sts_list, superStepping } from '../../engine/stepping/super-stepping.ts';
import { logical, real } from '../../parameters/schema.ts';
import { type Reconstruction, reconstructions } from '../../schemes/reconstructions.ts';
import { AmbipolarDiffusion, explicitSource } from './drift.ts';
import { AmbipolarSuperStep, workRegisters } from './super-step.ts';

export const ambipolarModule = physicsModule({
  name: 'ambipolar',
  namelists: {
    mhd: {
      mhd_list: {
        mhd_ambipolar: logical(false, 'Ambipolar diffusion.'),
        mhd_eta_ambi: real(0, 'η_A in the drift η_A J × B / ρ² of the ions.', { min: 0 }),
        mhd_ambipolar_sts: logical(false, 'Advance it by super time steps; see `&sts_list`.'),
      },
      sts_list,
    },
  },
  switches: ['mhd_ambipolar'],
  hooks: { ambipolarMask: hook<CellView, number>() },

  check(rules, { parameters: p }) {
    const isOn = rules.switched('mhd_ambipolar');
    rules.needs(isOn, p.mhd_eta_ambi > 0, 'a positive mhd_eta_ambi');
    rules.needs(isOn, rules.switched('mhd_semirelativistic').length === 0, 'mhd_semirelativistic = F');
    rules.idle(!p.mhd_ambipolar, 'mhd_ambipolar = T', 'mhd_eta_ambi', 'mhd_ambipolar_sts');
    rules.idleHook(!p.mhd_ambipolar, 'mhd_ambipolar = T', 'ambipolarMask');
  },

  build({ fluid, currents, parameters: p, own: { ambipolarMask: mask }, hooks, domain }) {
    const diffusion = new AmbipolarDiffusion(
      fluid,
      currents,
      (cell) => p.mhd_eta_ambi * (mask ? hooks.number(mask, hooks.views.ofCell(cell)) : 1),
    );
    if (!p.mhd_ambipolar_sts) {
      const reaches = p.limiter.slice(0, domain.levels).map((name) => {
        const { reach, isParabolic }: Reconstruction = reconstructions[name];
        return reach + Number(Boolean(isParabolic && p.flatsh));
      });
      const reach = Math.max(...reaches) + currents.reach;
      const source = { ...explicitSource(diffusion, p.dtdiffpar), reach, fluxUsesPosition: mask !== undefined };
      return { sources: [source], usesCurrents: true };
    }
    const stepping = superStepping('ambipolar diffusion', p, (cell) => diffusion.rate(cell), 1, currents.reach);
    const operator: Operator = {
      ...stepping,
      workRegisters,
      reach: 1 + currents.reach,
      compile: (runtime) => new AmbipolarSuperStep(runtime, diffusion, stepping.cyclesOf),
    };
    return { operators: [operator], usesCurrents: true, hasDeviceForm: true };
  },
});
