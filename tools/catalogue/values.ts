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
export const RowStatus = enumeration(
  ['active', 'notInService', 'notReady', 'createAndGo', 'createAndWait', 'destroy'],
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
  tAUI: 1,
  t10Base5: 2,
  tFoirl: 3,
  t10Base2: 4,
  t10BaseT: 5,
  t10BaseFP: 6,
  t10BaseFB: 7,
  t10BaseFL: 8,
  t10Broad36: 9,
  t10BaseTHD: 10,
  t10BaseTFD: 11,
  t10BaseFLHD: 12,
  t10BaseFLFD: 13,
  t100BaseT4: 14,
  t100BaseTXHD: 15,
  t100BaseTXFD: 16,
  t100BaseFXHD: 17,
  t100BaseFXFD: 18,
  t1000BaseTHD: 29,
  t1000BaseTFD: 30,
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
    'tAUI',
    't10Base5',
    'tFoirl',
    't10Base2',
    't10BaseT',
    't10BaseFP',
    't10BaseFB',
    't10BaseFL',
    't10Broad36',
    't100BaseT4',
    't100BaseTX',
    't100BaseFX',
  ],
  1,
);

/** Of ifRcvAddressType. */
export const AddressType = enumeration(['other', 'volatile', 'nonVolatile'], 1);

export const InetType = { unknown: 0, ipv4: 1, ipv6: 2, ipv4z: 3, ipv6z: 4, dns: 16 } as const;
export const InetVersion = enumeration(['unknown', 'ipv4', 'ipv6']);
export const PrefixOrigin = enumeration(['other', 'manual', 'wellknown', 'dhcp', 'routeradv'], 1);
export const RouteType = enumeration(['other', 'invalid', 'direct', 'indirect'], 1);

/** The part of IANA's address families that the board's own addresses need. */
export const AddressFamily = { ipV4: 1, ipV6: 2, all802: 6 } as const;
// prettier-ignore
export const ChassisIdSubtype = enumeration(
  [
    'chassisComponent', 'interfaceAlias', 'portComponent', 'macAddress', 'networkAddress',
    'interfaceName', 'local',
  ],
  1,
);
// prettier-ignore
export const PortIdSubtype = enumeration(
  [
    'interfaceAlias', 'portComponent', 'macAddress', 'networkAddress', 'interfaceName',
    'agentCircuitId', 'local',
  ],
  1,
);
export const InterfaceSubtype = enumeration(['unknown', 'ifIndex', 'systemPortNumber'], 1);
// prettier-ignore
export const SystemCapability = enumeration([
  'other', 'repeater', 'bridge', 'wlanAccessPoint', 'router', 'telephone', 'docsisCableDevice',
  'stationOnly',
]);
export const LldpStatus = enumeration(['txOnly', 'rxOnly', 'txAndRx', 'disabled'], 1);
export const NeighbourLimit = {
  perPort: 4,
  addresses: 16,
  unknownTlvs: 16,
  labelLength: 63,
} as const;
