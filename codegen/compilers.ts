/** AssemblyScript and Binaryen, which take half a second to load. */
import { IS_CHECKOUT } from '../lib/paths.ts';

/** In a checkout, tsx would spend seconds on searching them. It leaves another namespace alone. */
function load<Module>(name: string): Promise<Module> {
  const query = IS_CHECKOUT ? '?tsx-namespace=none' : '';
  return import(import.meta.resolve(name) + query) as Promise<Module>;
}

export const language = await load<typeof import('assemblyscript')>('assemblyscript');
export const { default: asc } =
  await load<typeof import('assemblyscript/asc')>('assemblyscript/asc');
export const { default: binaryen } =
  await load<typeof import('assemblyscript/binaryen')>('assemblyscript/binaryen');
