import { Status } from './protocol';
import { indexOf } from './request';

/** The error fields of the response. */
export class Outcome {
  static status: Status = Status.noError;
  static index: u32 = 0;

  /** `varbind` is 0 when no one varbind is at fault. */
  static fail(status: Status, varbind: usize): void {
    Outcome.status = status;
    Outcome.index = varbind ? indexOf(varbind) : 0;
  }
}
