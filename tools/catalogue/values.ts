/** The standards' enumerations, shared by the catalogue and the core. */
import { enumeration } from '../../host/abi/layout.ts';

/** TruthValue, whose own labels are reserved words in AssemblyScript. */
export const Truth = enumeration(['yes', 'no'], 1);
export const Switch = enumeration(['enabled', 'disabled'], 1);
export const AdminStatus = enumeration(['up', 'down', 'testing'], 1);
export const OperStatus = enumeration(
  ['up', 'down', 'testing', 'unknown', 'dormant', 'notPresent', 'lowerLayerDown'],
  1,
);
export const Duplex = enumeration(['unknown', 'halfDuplex', 'fullDuplex'], 1);
export const PauseMode = enumeration(
  ['disabled', 'enabledXmit', 'enabledRcv', 'enabledXmitAndRcv'],
  1,
);
export const PfcMode = enumeration(['disabled', 'enabled'], 1);
export const MauStatus = enumeration(
  ['other', 'unknown', 'operational', 'standby', 'shutdown', 'reset'],
  1,
);
export const Media = enumeration(
  [
    'other',
    'unknown',
    'available',
    'notAvailable',
    'remoteFault',
    'invalidSignal',
    'remoteJabber',
    'remoteLinkLoss',
    'remoteTest',
  ],
  1,
);
export const Jabber = enumeration(['other', 'unknown', 'noJabber', 'jabbering'], 1);
export const Signaling = enumeration(['detected', 'notdetected'], 1);
export const AutonegConfig = enumeration(
  ['other', 'configuring', 'complete', 'disabled', 'parallelDetectFail'],
  1,
);
export const Restart = enumeration(['restart', 'norestart'], 1);
export const RemoteFault = enumeration(['noError', 'offline', 'linkFailure', 'autoNegError'], 1);
export const TestStatus = enumeration(['notInUse', 'inUse'], 1);
export const TestResult = enumeration(
  ['none', 'success', 'inProgress', 'notSupported', 'unAbleToRun', 'aborted', 'failed'],
  1,
);

/** IANA's MAU types: both the last arc of the type and its bit in ifMauTypeListBits. */
export const MauType = {
  half10: 10,
  full10: 11,
  half100: 15,
  full100: 16,
  half1000: 29,
  full1000: 30,
} as const;

/** The bits of ifMauAutoNegCapabilityBits. */
export const AutonegBit = {
  bOther: 0,
  b10baseT: 1,
  b10baseTFD: 2,
  b100baseT4: 3,
  b100baseTX: 4,
  b100baseTXFD: 5,
  b100baseT2: 6,
  b100baseT2FD: 7,
  bFdxPause: 8,
  bFdxAPause: 9,
  bFdxSPause: 10,
  bFdxBPause: 11,
  b1000baseX: 12,
  b1000baseXFD: 13,
  b1000baseT: 14,
  b1000baseTFD: 15,
} as const;

/** The 1995 draft's technologies, under labels that SMIv2 allows. */
export const Technology = enumeration(
  [
    'other',
    'reserved',
    't10BaseT',
    't10BaseTFD',
    't10BaseFL',
    't10BaseFLFD',
    't10BaseFB',
    't10BaseFBFD',
    't100BaseTX',
    't100BaseTXFD',
    't100BaseFX',
    't100BaseFXFD',
    't100BaseT4',
  ],
  1,
);

/** The 1995 draft's MAU types: both the last arc of the type and its power in mauTypeList. */
export const DraftMauType = enumeration(
  [
    'dot3MauTypeAUI',
    'dot3MauType10Base5',
    'dot3MauTypeFoirl',
    'dot3MauType10Base2',
    'dot3MauType10BaseT',
    'dot3MauType10BaseFP',
    'dot3MauType10BaseFB',
    'dot3MauType10BaseFL',
    'dot3MauType10Broad36',
    'dot3MauType100BaseT4',
    'dot3MauType100BaseTX',
    'dot3MauType100BaseFX',
  ],
  1,
);
