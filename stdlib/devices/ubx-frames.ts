// As much of UBX as a conversation needs: frames and acknowledgements. The `ubx` format reads their contents.

const OVERHEAD = 8;
const ACK_CLASS = 0x05;
export const CFG_CLASS = 0x06;

export interface UbxFrame {
  readonly messageClass: number;
  readonly id: number;
  readonly payload: Uint8Array;
}

export function encodeUbxFrame({ messageClass, id, payload }: UbxFrame): Uint8Array {
  const bytes = new Uint8Array(payload.length + OVERHEAD);
  bytes.set([0xb5, 0x62, messageClass, id, payload.length & 0xff, payload.length >> 8]);
  bytes.set(payload, 6);
  const sums = bytes.subarray(-2);
  for (const byte of bytes.subarray(2, -2)) {
    sums[0] += byte;
    sums[1] += sums[0];
  }
  return bytes;
}

/** The good frames in `bytes`, and where one begins that is not yet whole. */
export function splitUbxFrames(bytes: Uint8Array): { frames: UbxFrame[]; rest: number } {
  const frames: UbxFrame[] = [];
  for (let at = bytes.indexOf(0xb5); at >= 0; at = bytes.indexOf(0xb5, at + 1)) {
    if (at + 1 < bytes.length && bytes[at + 1] !== 0x62) continue;
    const end = at + OVERHEAD + bytes[at + 4] + 256 * bytes[at + 5];
    if (!(end <= bytes.length)) return { frames, rest: at };
    const frame = { messageClass: bytes[at + 2], id: bytes[at + 3], payload: bytes.subarray(at + 6, end - 2) };
    if (encodeUbxFrame(frame).some((byte, k) => byte !== bytes[at + k])) continue;
    frames.push(frame);
    at = end - 1;
  }
  return { frames, rest: bytes.length };
}

/** The ACK-ACK or ACK-NAK with which a receiver answers a frame. */
export function ubxAnswer({ messageClass, id }: UbxFrame, accepted: boolean): Uint8Array {
  return encodeUbxFrame({ messageClass: ACK_CLASS, id: accepted ? 1 : 0, payload: Uint8Array.of(messageClass, id) });
}
