/** Run when the package is made. With the listing in it, firmware needs only the cross compiler. */
import { packCoreListing } from '../../codegen/wasm3/listing.ts';
import { MissingTool } from '../../lib/compile-addon.ts';

try {
  packCoreListing();
} catch (error) {
  if (!(error instanceof MissingTool)) throw error;
  console.error(
    "dot3: wasm3's code is left out of the package, since this machine has no C compiler. " +
      'Firmware with that engine will need one to build',
  );
}
