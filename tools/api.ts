/** The package's TypeScript API: simulated boards, for testing software that monitors them. */
export { StartError } from '../boards/sim/board.ts';
export { BOARD_NAMES, type BoardName, type PortKind } from '../boards/sim/boards.ts';
export type { PortInfo } from '../host/port-types.ts';
export type { EngineName, Store } from '../host/agent-types.ts';
export { UserError } from '../host/user-error.ts';
export { startBoard, startFleet } from './api/live-board.ts';
export type { Board, BoardOptions, Fleet, FleetOptions } from './api/live-board.ts';
export type { ObjectValue } from './objects/values.ts';
export type { BoardObjects, ObjectHandlers, Row } from './objects/memory.ts';
export { createBoard, MemoryStore } from './api/offline-board.ts';
export type {
  OfflineBoard,
  OfflineOptions,
  RequestOptions,
  SentNotification,
} from './api/offline-board.ts';
export type { Config } from './config/index.ts';
