/** How systems name, describe and address the interfaces that they pass off as Ethernet. */

/** Any of these patterns, as a whole name. */
function names(...patterns: string[]): RegExp {
  return new RegExp(`^(${patterns.join('|')})$`, 'i');
}

/** Any of these patterns, anywhere in a text. */
function phrases(...patterns: string[]): RegExp {
  return new RegExp(patterns.join('|'), 'i');
}

/** One of these words and a number, as in `bond0`, `LAG 1` and `Vlan-interface30`. */
function numbered(words: string): string {
  return `(${words.replaceAll(' ', '|')})[ _.-]?\\d[\\d/:.]*`;
}

const VLANS = [
  numbered('vlan vl vlanif vlan-?interface irb bvi bdi ve svi macvlan macvtap ipvlan vxlan'),
  'irb|vlan',
  // BSD's em0_vlan30, NetApp's e0a-30, SonicWall's X0:V30, and Linux's alias eth0:1.
  '\\w+[_.]vlan\\d+|[ea]\\d+[a-z]-\\d+|x\\d+:v\\d+|(eth|en|bond|br)\\w+:\\d+',
  // A parent and a tag. Some switches number their sockets so: port1.0.1, ge.1.1.
  '(?!(port|p|x|slot|module)\\d+\\.)[a-z][\\w/:-]*\\d[a-z]?(\\.\\d+)+',
];
const AGGREGATES = [
  numbered('bond bonding team lag lagg agg aggr ae reth po port-?channel trk trunk ifgrp vif'),
  numbered('bundle-ether eth-trunk bagg ragg (bridge|route)-aggregation smartgroup'),
  numbered('aggregate\\s?port link\\s?aggregat(e|ion)'),
  'vif\\d+-\\d+|nm-(bond|team|bridge)\\d*',
];
const BRIDGES = [
  numbered('br brg bridge virbr vmbr xenbr lxcbr lxdbr ovsbr docker podman cni switch vswitch'),
  'br-[\\w.-]+|bridge|ovs-system|docker_gwbridge',
];
/** The host's end of a guest's port, tunnels, and what the kernel makes for its own use. */
const PLUMBING = [
  numbered('tap tun vnet vmnet vboxnet vmk veth vethernet dummy ifb imq gretap erspan flannel'),
  '(veth|cali|tap|qvo|qvb|qbr)[\\da-f-]{6,}|(tap|veth|fwbr|fwln|fwpr)\\d+[ip]\\d+|epair\\d+[ab]',
  'eoip-tunnel\\d+',
];

export const LAYER_NAME = names(...VLANS, ...AGGREGATES, ...BRIDGES, ...PLUMBING);

/** Windows describes these, and gives each filter of an adapter a row with the adapter's counters. */
export const LAYER_PRODUCT = phrases(
  'multiplexor driver|virtual (ethernet|switch( extension)?|miniport) adapter|mac bridge miniport',
  '(basp|advanced network services) virtual adapter|^hpe? network team|^team ?:(?!.* - )',
  ' - vlan ?:|^wan miniport|^tap-win|virtualbox host-only|loopback adapter',
  '(filter|scheduler|driver[^-]*)-\\d{4}$',
);

/** Words that people give to a layer, but also to the socket that carries it. */
export const LAYER_HINT = /(^|[^a-z])(vlan|bond(ing)?|bridge|lag|link aggregat\w+)(?![a-z])/i;

export const RADIO_NAME = names(
  // Linux and the firmware of access points.
  '(wlan|wifi|wl|ath|radio|wds|mesh|mon|air|prs|apclii?|apclix|ra[ix]?)\\d+([.:_-]?(ap|sta)?\\d+)*',
  'wl[opsx]\\w+|phy\\d+-\\w+|wwp\\w+',
  // BSD's and macOS's drivers, and mobile modems.
  numbered('athn iwi iwm iwn iwx ipw wpi ral rum run rtwn urtwn bwi bwn bwfm awdl p2p'),
  numbered('wwan lte rmnet rmnet_data'),
  numbered('dot11radio wlan-(radio|[de]?[be]ss) wireless'),
);

const RADIO_WORDS = 'wireless|wi-?fi|wlan|802\\.11|bluetooth|mobile broadband|\\bradio\\b';
const RADIO_MAKERS = 'intel|broadcom|qualcomm|atheros|realtek|ralink|mediatek|marvell|microsoft';

export const RADIO_PRODUCT = phrases(`^(${RADIO_MAKERS})\\b.*(${RADIO_WORDS})`);
export const RADIO_HINT = phrases(RADIO_WORDS);

export const GUEST_NAME = names(numbered('vtnet vmx vmxnet xn xnf hn hvn vio vioif ena enX'));

export const GUEST_PRODUCT = phrases(
  'vmxnet|vmware accelerated|virtio|netvsc|hyper-v network adapter|virtual machine bus',
  'elastic network adapter|\\bgvnic\\b|compute engine virtual|virtual function',
  '(xen|xenserver|citrix|aws) pv |xen net|parallels ethernet',
);

/** The first octets of the addresses that each hypervisor hands out. */
export const GUEST_ADDRESSES = Object.values({
  vmware: ['00:50:56', '00:0c:29', '00:05:69'],
  hyperV: ['00:15:5d', '00:03:ff', '00:0d:3a'],
  xen: ['00:16:3e'],
  kvm: ['52:54:00', 'bc:24:11', 'fa:16:3e', '50:6b:8d', '00:1a:4a'],
  virtualBox: ['08:00:27'],
  parallels: ['00:1c:42'],
  bhyve: ['58:9c:fc'],
}).flat();

/** How sockets are named. Whatever follows such a name is the owner's remark, and proves nothing. */
export const SOCKET_NAME = phrases(
  '\\d/\\d',
  '\\bport:? ?\\d',
  '^(eth|ether|ethernet|en[opsx]|em|[fgtx]e|gi|fa|lan|wan|x|swp|combo|vmnic|mgmt|oobm) ?\\d',
  '^q?sfp',
);
