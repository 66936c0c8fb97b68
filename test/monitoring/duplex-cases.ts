/** The duplex rule as a table, to which duplex.test.ts holds the core, `status` and the alerts. */
import { Cdp, cdpFrame, device, field } from '../support/cdp.ts';
import { identity, lldpFrame, macPhy } from '../support/lldp.ts';

/** The port's configured mode, and its partner's. */
export const LINKS = {
  'agreed-full': ['auto', 'auto'],
  'agreed-half': ['auto', 'auto 100half'],
  'fell-back': ['auto', '100full'],
  'forced-half': ['100half', '100full'],
  'forced-full': ['100full', 'auto'],
  'ten-half': ['10half', '10full'],
  'ten-full': ['10full', 'auto'],
  gigabit: ['1000full', 'gigabit'],
};

const [FORCED, NEGOTIATES] = [1, 3];
const Mau = {
  half10: 10,
  full10: 11,
  half: 15,
  full: 16,
  fullFibre: 18,
  half1000: 29,
  full1000: 30,
};
const FOR_GOOD = 0xffff;
const says = (negotiation: number, type: number, chassis = 'far') =>
  lldpFrame(...identity(chassis, FOR_GOOD), macPhy(negotiation, 0, type));
const saysByCdp = (isFull: number, source?: string) =>
  cdpFrame([...device(), field(Cdp.duplex, isFull)], { seconds: 255, source });
const LLDP_SOURCE = '02005e005309';

/** What the port hears by LLDP or CDP, whether it is true or not. */
export const CLAIMS = {
  nothing: [],
  'half-auto': [says(NEGOTIATES, Mau.half)],
  'half-forced': [says(FORCED, Mau.half)],
  'full-auto': [says(NEGOTIATES, Mau.full)],
  'full-forced': [says(FORCED, Mau.full)],
  'ten-half': [says(NEGOTIATES, Mau.half10)],
  'ten-full': [says(FORCED, Mau.full10)],
  'gigabit-half': [says(FORCED, Mau.half1000)],
  'gigabit-full': [says(NEGOTIATES, Mau.full1000)],
  'fibre-full': [says(FORCED, Mau.fullFibre)],
  zeros: [says(0, 0)],
  'no-mode': [lldpFrame(...identity('far', FOR_GOOD))],
  'two-full': [says(FORCED, Mau.full), says(FORCED, Mau.full, 'farther')],
  'cdp-half': [saysByCdp(0)],
  'cdp-full': [saysByCdp(1)],
  'both-full': [says(FORCED, Mau.full), saysByCdp(1, LLDP_SOURCE)],
  'zeros-cdp': [says(0, 0), saysByCdp(1, LLDP_SOURCE)],
  'fibre-cdp': [says(FORCED, Mau.fullFibre), saysByCdp(1, LLDP_SOURCE)],
  'one-of-each': [says(FORCED, Mau.full), saysByCdp(1)],
};

/** What is injected. A port counts only what its mode allows and its chip can see. */
export const ERRORS = {
  none: [],
  late: ['late-collision'],
  fcs: ['fcs'],
  both: ['late-collision', 'fcs'],
  symbol: ['symbol'],
};

/** A question mark is a mismatch that `status` only calls possible. The alerts have one name for both. */
export const VERDICTS = {
  '-': [],
  '?': ['possible duplex-mismatch'],
  M: ['duplex-mismatch'],
  C: ['bad-cable'],
  MC: ['duplex-mismatch', 'bad-cable'],
};

/**
 * A line has the link, the claim, the far end's duplex as the core believes it, and a verdict for
 * each of ERRORS. A chip's lines are the ports of one board, so there are at most 16.
 */
export const CASES = [
  {
    title: 'a port that negotiates, and counts everything',
    chip: 'reference',
    //                                  none late fcs  both symbol
    table: `
      agreed-full  nothing      unknown -    -    C    C    C
      agreed-full  half-auto    unknown -    -    C    C    C
      agreed-full  half-forced  half    M    M    M    M    MC
      agreed-full  full-auto    full    -    -    C    C    C
      agreed-full  full-forced  full    -    -    C    C    C
      agreed-half  nothing      unknown -    C    C    C    C
      agreed-half  half-auto    half    -    C    C    C    C
      agreed-half  half-forced  half    -    C    C    C    C
      agreed-half  full-auto    unknown -    C    C    C    C
      agreed-half  full-forced  full    M    M    M    M    MC
      fell-back    nothing      unknown -    M    C    M    C
      fell-back    half-auto    half    -    C    C    C    C
      fell-back    half-forced  half    -    C    C    C    C
      fell-back    full-auto    full    M    M    M    M    MC
      fell-back    full-forced  full    M    M    M    M    MC`,
  },
  {
    title: 'a port that is forced, and counts everything',
    chip: 'reference',
    table: `
      forced-half  nothing      unknown -    M    C    M    C
      forced-half  half-auto    half    -    C    C    C    C
      forced-half  half-forced  half    -    C    C    C    C
      forced-half  full-auto    full    M    M    M    M    MC
      forced-half  full-forced  full    M    M    M    M    MC
      forced-full  nothing      unknown -    -    M    M    C
      forced-full  half-auto    half    M    M    M    M    MC
      forced-full  half-forced  half    M    M    M    M    MC
      forced-full  full-auto    full    -    -    C    C    C
      forced-full  full-forced  full    -    -    C    C    C
      gigabit      nothing      unknown -    -    C    C    C
      gigabit      gigabit-half unknown -    -    C    C    C
      gigabit      gigabit-full full    -    -    C    C    C`,
  },
  {
    title: 'a claim that proves nothing',
    chip: 'reference',
    table: `
      fell-back    zeros        unknown -    M    C    M    C
      fell-back    no-mode      unknown -    M    C    M    C
      fell-back    ten-full     unknown -    M    C    M    C
      fell-back    fibre-full   unknown -    M    C    M    C
      fell-back    two-full     unknown -    M    C    M    C`,
  },
  {
    title: 'a neighbour that speaks CDP, alone or beside LLDP',
    chip: 'reference',
    table: `
      agreed-full  cdp-half     unknown -    -    C    C    C
      agreed-full  cdp-full     full    -    -    C    C    C
      agreed-half  cdp-full     unknown -    C    C    C    C
      fell-back    cdp-half     half    -    C    C    C    C
      fell-back    cdp-full     full    M    M    M    M    MC
      forced-half  cdp-full     full    M    M    M    M    MC
      forced-full  cdp-half     half    M    M    M    M    MC
      gigabit      cdp-half     unknown -    -    C    C    C
      fell-back    both-full    full    M    M    M    M    MC
      fell-back    zeros-cdp    full    M    M    M    M    MC
      fell-back    fibre-cdp    unknown -    M    C    M    C
      fell-back    one-of-each  unknown -    M    C    M    C`,
  },
  {
    title: 'a W5500, which counts none of these and cannot tell whether its partner negotiates',
    chip: 'w5500',
    table: `
      agreed-full  nothing      unknown -    -    -    -    -
      agreed-full  half-auto    unknown -    -    -    -    -
      agreed-full  half-forced  half    M    M    M    M    M
      agreed-full  full-auto    full    -    -    -    -    -
      agreed-half  nothing      unknown ?    ?    ?    ?    ?
      agreed-half  half-auto    half    -    -    -    -    -
      fell-back    half-forced  half    -    -    -    -    -
      fell-back    full-auto    full    M    M    M    M    M
      fell-back    full-forced  full    M    M    M    M    M
      fell-back    fibre-full   unknown ?    ?    ?    ?    ?
      fell-back    two-full     unknown ?    ?    ?    ?    ?
      forced-half  nothing      unknown -    -    -    -    -
      forced-half  full-forced  full    M    M    M    M    M
      forced-full  nothing      unknown -    -    -    -    -
      forced-full  half-auto    half    M    M    M    M    M
      forced-full  full-forced  full    -    -    -    -    -`,
  },
  {
    title: 'an ENC28J60, which cannot negotiate, and leaves out what it does not measure',
    chip: 'enc28j60',
    omitUnmeasured: true,
    table: `
      ten-half     nothing      unknown -    M    C    M    -
      ten-half     ten-half     half    -    C    C    C    -
      ten-half     ten-full     full    M    M    M    M    M
      ten-full     nothing      unknown -    -    M    M    -
      ten-full     ten-half     half    M    M    M    M    M
      ten-full     ten-full     full    -    -    C    C    -`,
  },
  {
    title: 'a W5500 that leaves out what it does not measure',
    chip: 'w5500',
    omitUnmeasured: true,
    table: `
      agreed-full  nothing      unknown -    -    -    -    -
      fell-back    nothing      unknown ?    ?    ?    ?    ?
      fell-back    half-forced  half    -    -    -    -    -
      fell-back    full-forced  full    M    M    M    M    M`,
  },
];
