/** From `mod_usr.t` and the files beside it to one source for the compiler. */
import { Faults, InputError } from '../../parameters/errors.ts';
import { didYouMean } from '../../parameters/spelling.ts';
import { hookNames } from '../printed/hooks.ts';
import { impliedWords } from '../printed/other-physics.ts';
import { moduleNames, type Support, supportModule } from '../printed/support.ts';
import { expanded, type Line } from './lasy.ts';
import { type Outline, outlineOf, ownNamesIn, wordsOf } from './scopes.ts';

/** The folder of a set-up. */
export interface Folder {
  readonly names: readonly string[];
  /** A file's text, with its name for messages. */
  read(name: string): { readonly file: string; readonly text: string };
}

export interface Program extends Pick<Outline, 'namelists' | 'words'> {
  readonly file: string;
  readonly dimensions: number;
  /** With marks that give the compiler the user's own files and lines. */
  readonly text: string;
  /** The module that stands for AMRVAC's. */
  readonly support: string;
  /** The files that the compiler includes, by name. */
  readonly included: Readonly<Record<string, string>>;
}

const compilersModules = /^(iso_(c_binding|fortran_env)|ieee_(arithmetic|exceptions|features))$/;
const intrinsics = new Set(
  `random_number random_seed random_init date_and_time cpu_time system_clock move_alloc mvbits execute_command_line
  get_command get_command_argument get_environment_variable c_f_pointer c_f_procpointer flush exit abort system sleep
  getarg getenv getcwd hostnm srand itime idate etime dtime fdate rename unlink fseek stat backtrace
  chdir chmod link symlnk ctime gmtime ltime second getlog gerror perror ftell fstat lstat fget fgetc fput fputc umask`.split(
    /\s+/,
  ),
);

/** The lines of the set-up, after those of the modules that it needs. */
function gathered(main: string, folder: Folder, dimensions: number): Line[] {
  const textOf = (name: string): string => (folder.names.includes(name) ? folder.read(name).text : '');
  const defined = new Set([...textOf('amrvac.h').matchAll(/^\s*#\s*define\s+(\w+)/gm)].map(([, name]) => name));
  const sources = folder.names
    .filter((name) => /\.(t|f90)$/i.test(name))
    .sort((a, b) => Number(b.endsWith('.t')) - Number(a.endsWith('.t')));
  const fileOf = (stem: string): string | undefined =>
    sources.find((name) => name.replace(/\.\w+$/, '').toLowerCase() === stem.toLowerCase());
  const holderOf = (module: string): string | undefined =>
    [fileOf(module) ?? [], sources]
      .flat()
      .find((name) => new RegExp(`^\\s*module\\s+${module}\\b`, 'im').test(textOf(name)));
  const taken = new Set<string>();

  function linesOf(name: string, within: readonly string[] = []): Line[] {
    const { file, text } = folder.read(name);
    if (within.includes(name)) throw new InputError('includes itself.', { file });
    return expanded(text, file, dimensions, defined).flatMap((line) => {
      const other = /^INCLUDE:\s*(\S+)/.exec(line.text)?.[1];
      return other ? linesOf(other, [...within, name]) : [line];
    });
  }

  function withModules(name: string | undefined): Line[] {
    if (name === undefined || taken.has(name)) return [];
    taken.add(name);
    const lines = linesOf(name);
    const { scopes } = outlineOf(lines);
    const isElsewhere = (module: string): boolean =>
      !moduleNames.includes(module) && !scopes.some((scope) => scope.module === module);
    const needed = scopes.flatMap(({ uses }) => uses.map((use) => use.name)).filter(isElsewhere);
    return [...needed.flatMap((module) => withModules(holderOf(module))), ...lines];
  }

  const objects = [
    ...textOf('local.make')
      .replace(/#.*/g, '')
      .matchAll(/(\w+)\.o\b/g),
  ].map(([, stem]) => stem);
  return [main, ...objects.filter((stem) => stem !== 'mod_usr').map(fileOf)].flatMap(withModules);
}

/** Names everything that the set-up needs and alfven lacks. */
function refuseLacking({ scopes, calls, hooks }: Outline, file: string, offered: ReadonlySet<string>): void {
  const [faults, said] = [new Faults(), new Set<string>()];
  const refuse = (name: string, message: string, at: Line): void => {
    if (!said.has(name)) faults.add(new InputError(message, at));
    said.add(name);
  };
  const isOwn = (name: string): boolean => scopes.some(({ declared, module }) => declared.has(name) || module === name);
  if (!scopes.some(({ module, declared }) => module === 'mod_usr' && declared.has('usr_init')))
    throw new InputError('needs a module mod_usr that contains the subroutine usr_init.', { file });
  for (const { name, at } of scopes.flatMap(({ uses }) => uses)) {
    if (!moduleNames.includes(name) && !isOwn(name) && !compilersModules.test(name))
      refuse(name, `the module ${name} is not built, and no file beside this one holds it.`, at);
  }
  for (const { name, at } of hooks) {
    if (!offered.has(name) && !isOwn(name))
      refuse(name, `the hook ${name} is not built.${didYouMean(name, hookNames)}`, at);
  }
  for (const { name, at } of calls) {
    if (!offered.has(name) && !isOwn(name) && !intrinsics.has(name) && !name.startsWith('ieee_'))
      refuse(name, `the routine ${name} is not built, and the set-up does not define it.`, at);
  }
  faults.raise();
}

/** Each `use` of one of AMRVAC's modules, with those names put aside that the user has declared too. */
function yieldingUses({ scopes }: Outline, offered: ReadonlySet<string>): Map<Line, string> {
  const changed = new Map<Line, string>();
  for (const scope of scopes) {
    const clashes = [...new Set(ownNamesIn(scope, scopes))].filter((name) => offered.has(name));
    const renamings = clashes.map((name) => `, alf_not_${name} => ${name}`).join('');
    for (const { name, at } of scope.uses)
      if (moduleNames.includes(name))
        changed.set(
          at,
          at.text.replace(new RegExp(name, 'i'), supportModule) + (/,\s*only/i.test(at.text) ? '' : renamings),
        );
  }
  return changed;
}

/** Of the subroutine that a hook is set to. */
function argumentCount(hook: string, lines: readonly Line[]): number | undefined {
  const source = lines.map(({ text }) => text).join('\n');
  const name = new RegExp(`\\b${hook} *=> *(\\w+)`, 'i').exec(source)?.[1];
  return name ? new RegExp(`\\bsubroutine +${name} *\\(([^)]*)`, 'i').exec(source)?.[1].split(',').length : undefined;
}

const entryPoint = `subroutine alf_usr_init() bind(C, name='alf_usr_init')
use mod_usr, only: usr_init
call usr_init()
end subroutine
`;

/** `main` is the set-up's own name in the folder. */
export async function programOf(
  main: string,
  folder: Folder,
  dimensions: number,
  supportFor: (dimensions: number, hasShortPayload: boolean) => Promise<Support>,
): Promise<Program> {
  const { file } = folder.read(main);
  const lines = gathered(main, folder, dimensions);
  const outline = outlineOf(lines);
  const { names, text: support } = await supportFor(dimensions, argumentCount('usr_update_payload', lines) === 8);
  const offered = new Set(names);
  refuseLacking(outline, file, offered);
  const uses = yieldingUses(outline, offered);
  const marked = lines.map((at) => `# ${at.line} ${JSON.stringify(at.file)}\n${uses.get(at) ?? at.text}\n`);
  const included: Record<string, string> = { 'amrvac.h': '' };
  const words = new Set(outline.words);
  const include = (source: string): void => {
    for (const [, name] of source.matchAll(/^\s*#?\s*include\s*['"]([^'"]+)/gim)) {
      if (!folder.names.includes(name) || included[name]) continue;
      included[name] = `${folder.read(name).text}\n`;
      for (const word of wordsOf(included[name])) words.add(word);
      include(included[name]);
    }
  };
  include(marked.join(''));
  for (const [word, implied] of Object.entries(impliedWords))
    for (const more of words.has(word) ? implied : []) words.add(more);
  return {
    file,
    dimensions,
    text: marked.join('') + entryPoint,
    support,
    included,
    words,
    namelists: outline.namelists,
  };
}
