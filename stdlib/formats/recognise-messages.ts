// Whether the start of a file holds a sound message of a well-known binary format.
import { crc, CRC24Q, FLETCHER8, XOR8 } from "./checksums.ts";

/** How many false syncs are tried before the bytes are taken for something else. */
const MOST_TRIES = 200;

function holdsMessage(head: Uint8Array, sync: readonly number[], isSound: (message: Uint8Array) => boolean): boolean {
  let tries = 0;
  for (let at = head.indexOf(sync[0]); at >= 0 && tries < MOST_TRIES; at = head.indexOf(sync[0], at + 1)) {
    if (sync.some((byte, i) => head[at + i] !== byte)) continue;
    if (isSound(head.subarray(at))) return true;
    tries++;
  }
  return false;
}

export function holdsUbx(head: Uint8Array): boolean {
  return holdsMessage(head, [0xb5, 0x62], (message) => {
    const end = 6 + message[4] + 256 * message[5];
    return end + 2 <= message.length &&
      FLETCHER8.of(message, 16, 8 * (end - 2)) === 256 * message[end] + message[end + 1];
  });
}

export function holdsRtcm3(head: Uint8Array): boolean {
  const crc24q = crc(CRC24Q);
  return holdsMessage(head, [0xd3], (message) => {
    const length = 6 + 256 * message[1] + message[2];
    return message[1] < 4 && length <= message.length && crc24q.of(message, 0, 8 * length) === 0;
  });
}

export function holdsMacm(head: Uint8Array): boolean {
  return holdsMessage(head, [0x4d, 0x41, 0x43, 0x32], (message) => {
    const length = 16 + 24 * message[6];
    // One byte of checksum is too little to tell a message from text that mentions MAC2.
    const isBinary = message.subarray(0, length).some((byte) => byte < 9);
    return isBinary && length <= message.length && XOR8.of(message, 32, 8 * (length - 4)) === 0;
  });
}
