/** Finds the core's hot functions: it counts their calls under V8, while a poller reads everything. */
import binaryen from 'assemblyscript/binaryen';
import { IMPORT_MODULE } from '../../host/abi/core.ts';
import { instantiateCore } from '../../sim/v8/instance.ts';
import type { CoreInstance } from '../../sim/agent/types.ts';
import type { CoreImports } from '../../sim/agent/types.ts';
import { createBoard, type OfflineBoard } from '../api/offline-board.ts';
import { DEFAULT_COMMUNITY } from '../api/options.ts';
import {
  decodeMessage,
  isException,
  type PduType,
  requestPdu,
  v2cMessage,
} from '../codec/index.ts';

const VARBINDS = 10;
/** Four bytes long, as net-snmp's are. */
const REQUEST_ID = 0x12345678;

/** Binaryen's typings leave this out. */
const { setBody } = Reflect.get(binaryen, 'Function') as {
  setBody(reference: binaryen.FunctionRef, body: binaryen.ExpressionRef): void;
};

/** Makes each function call the import `entered` with its index. */
function instrument(wasm: Uint8Array): WebAssembly.Module {
  const module = binaryen.readBinary(wasm);
  module.setFeatures(binaryen.Features.All);
  const functions = Array.from({ length: module.getNumFunctions() }, (_, index) =>
    module.getFunctionByIndex(index),
  );
  module.addFunctionImport('entered', IMPORT_MODULE, 'entered', binaryen.i32, binaryen.none);
  for (const [index, reference] of functions.entries()) {
    const { body, results } = binaryen.getFunctionInfo(reference);
    if (!body) continue;
    const report = module.call('entered', [module.i32.const(index)], binaryen.none);
    setBody(reference, module.block(null, [report, body], results));
  }
  const instrumented = module.emitBinary();
  module.dispose();
  return new WebAssembly.Module(Buffer.from(instrumented));
}

/** Walks as managers do, and reads again what it finds. */
function poll(board: OfflineBoard): void {
  const ask = (type: PduType, oids: string[], repetitions = 0): string[] => {
    const request = requestPdu(type, oids, { id: REQUEST_ID, repetitions });
    const reply = board.request(v2cMessage(DEFAULT_COMMUNITY, request));
    if (!reply) throw new Error('the core did not answer');
    const { varbinds } = decodeMessage(reply).pdu;
    return varbinds.filter((varbind) => !isException(varbind)).map(({ oid }) => oid);
  };
  for (let from: string | undefined = '1.3'; from;) {
    const found = ask('getBulk', [from], VARBINDS);
    ask('getNext', [from]);
    ask('get', found.slice(0, 1));
    ask('get', found);
    from = found[VARBINDS - 1];
  }
}

/** Calls by the function's index. Those never called are left out. */
export async function profileCore(wasm: Uint8Array): Promise<Record<number, number>> {
  let calls: Record<number, number> = {};
  const counter = { entered: (index: number): number => (calls[index] = (calls[index] ?? 0) + 1) };
  const instantiate = (imports: CoreImports): CoreInstance =>
    instantiateCore(instrument(wasm), { ...imports, ...counter });
  const board = await createBoard({ board: 'reference', engine: 'v8', overrides: { instantiate } });
  calls = {};
  poll(board);
  board.stop();
  return calls;
}
