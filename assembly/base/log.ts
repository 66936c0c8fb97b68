// The host has the texts, which would cost RAM here.
import { host, Message } from '../generated';

export function log(message: u32, reason: u32 = Message.none): void {
  host.log(message, reason, 0, 0);
}
