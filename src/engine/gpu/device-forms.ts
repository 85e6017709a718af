import { faultless, InputError } from '../../parameters/errors.ts';
import { isOn, type ModuleParts } from '../module.ts';
import type { RunPlan } from '../setup/run-plan.ts';

/** Sources and local stiff terms work cell by cell, and so on any processor. Other kernels need their module's word. */
const canRunOnDevice = ({ operators = [], stiffTerm, callback, preparation, hasDeviceForm }: ModuleParts): boolean =>
  hasDeviceForm || !(operators.length > 0 || (stiffTerm && !stiffTerm.isLocal) || callback || preparation);

/** Refuses, all at once, the modules of a run that a GPU cannot take. */
export function checkDeviceForms({ modules, parameters, parts, settings }: RunPlan): void {
  faultless((faults) => {
    for (const [k, { name, switches }] of modules.filter((module) => isOn(module, parameters)).entries()) {
      if (canRunOnDevice(parts[k])) continue;
      const message = `the module "${name}" cannot run on a GPU yet. Use --backend native.`;
      const keys = switches.filter((key) => Reflect.get(parameters, key));
      faults.add(keys.length > 0 ? settings.error(message, ...keys) : new InputError(message));
    }
    return true;
  });
}
