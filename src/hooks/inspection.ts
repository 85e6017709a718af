/** What the modules of a problem import, so that their functions can be asked for their text and their variables. */

export interface UserModule {
  readonly file: string;
  readonly meta: { readonly url: string };
  /** Without its types. */
  readonly text: string;
}

export const inspection = {
  /** While this is set, a function answers with its module, the start of its body, and readers of its variables. */
  isAsked: false,
  /** By their URLs. */
  modules: new Map<string, UserModule>(),
  register(module: UserModule): UserModule {
    inspection.modules.set(module.meta.url, module);
    return module;
  },
};
