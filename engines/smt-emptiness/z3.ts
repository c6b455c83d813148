type Call = (...args: (number | bigint)[]) => number;

/** The part of Z3's C interface that we call, straight on the WebAssembly module. Handles are addresses. */
export type Z3 = Record<
  | '_malloc'
  | '_free'
  | '_Z3_mk_config'
  | '_Z3_del_config'
  | '_Z3_mk_context_rc'
  | '_Z3_del_context'
  | '_Z3_inc_ref'
  | '_Z3_mk_bool_sort'
  | '_Z3_mk_int_symbol'
  | '_Z3_mk_const'
  | '_Z3_mk_true'
  | '_Z3_mk_false'
  | '_Z3_mk_not'
  | '_Z3_mk_or'
  | '_Z3_mk_ite'
  | '_Z3_mk_simple_solver'
  | '_Z3_solver_inc_ref'
  | '_Z3_solver_dec_ref'
  | '_Z3_solver_push'
  | '_Z3_solver_pop'
  | '_Z3_solver_assert'
  | '_Z3_solver_check',
  Call
> & { readonly HEAPU32: Uint32Array };

let loaded: Z3 | undefined;

/** The package's awaited `check` hands each call to a thread, which costs several times the solving. */
export async function loadZ3(): Promise<void> {
  const { init } = await import('z3-solver');
  loaded ??= (await init({ onAbort: forget })).em as Z3;
}

function forget(): void {
  loaded = undefined;
}

/** Z3 aborts when its memory is full. Its allocator then stays locked, so another call would never return. */
export function hasAborted(module: Z3): boolean {
  return module !== loaded;
}

export function z3(): Z3 {
  if (!loaded) throw new Error("Z3 is not loaded: await the engine's load() first");
  return loaded;
}
