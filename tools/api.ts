/** The package's TypeScript API: simulated boards, for testing software that monitors them. */
export { StartError } from '../sim/board.ts';
export { BOARD_NAMES, type BoardName, type PortKind } from '../sim/boards.ts';
export type { PortInfo } from '../sim/agent/port.ts';
export type { EngineName, Store } from '../sim/agent/types.ts';
export { UserError } from '../lib/user-error.ts';
export { startBoard, startFleet } from './api/live-board.ts';
export type { Board, BoardOptions, Fleet, FleetOptions } from './api/live-board.ts';
export type { ObjectValue } from './objects/values.ts';
export type { BoardObjects, ObjectHandlers, Row } from './api/memory-objects.ts';
export { createBoard, MemoryStore } from './api/offline-board.ts';
export type {
  OfflineBoard,
  OfflineOptions,
  RequestOptions,
  SentNotification,
} from './api/offline-board.ts';
export type { Config } from './config/index.ts';
