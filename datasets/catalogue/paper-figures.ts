/** A cell of the paper's tables. Null where it has none. */
export type Published = number | '<1ms' | 'timeout' | null;

const PAPER_COLUMNS = [
  'insertions',
  'pecs',
  'emptyPecs',
  'atoms',
  'ddnfSeconds',
  'buildSeconds',
  'bddSeconds',
  'satSeconds',
  'countingSeconds',
  'apvSeconds',
  'bddMB',
  'satMB',
  'countingMB',
  'apvMB',
  'veriflowClasses',
  'veriflowSeconds',
  'veriflowMB',
] as const;

export type PaperColumn = (typeof PAPER_COLUMNS)[number];
export type PaperFigures = Readonly<Record<PaperColumn, Published>>;

// From the appendix of the #PEC paper (ICNP 2019), in its order. For comparison only: no engine imports this.
const ROWS: readonly (readonly [string, ...Published[]])[] = [
  ['REANNZ-IP', 1159, 1160, 25, 1135, '<1ms', '<1ms', 0.016, 0.414, '<1ms', 0.001, 6, 6, 3, 5],
  ['REANNZ-Full', 1170, 12783, 275, 12508, 0.112, 0.009, 2, 9, 0.018, 3, 14, 26, 9, 10],
  ['Azure-DC', 2942, 5096869, 10450, 5086419, 3301, 121, 20112, 47829, 30, 25669, 4429, 5797, 2365, 2517],
  [
    'Berkeley-IP',
    584944,
    584945,
    29813,
    'timeout',
    'timeout',
    2709,
    1553,
    460,
    0.515,
    'timeout',
    302,
    701,
    227,
    'timeout',
  ],
  ['Stanford-IP/bbra', 1825, 1825, 10, 1815, '<1ms', '<1ms', 0.019, 0.657, '<1ms', 0.041, 6, 7, 3, 5],
  ['Stanford-IP/bbrb', 1620, 1620, 8, 1612, '<1ms', '<1ms', 0.017, 0.566, '<1ms', 0.033, 6, 7, 3, 5],
  ['Stanford-IP/boza', 1614, 1614, 3, 1611, '<1ms', '<1ms', 0.018, 0.582, '<1ms', 0.039, 6, 7, 3, 5],
  ['Stanford-IP/bozb', 1453, 1453, 2, 1451, '<1ms', '<1ms', 0.017, 0.521, '<1ms', 0.033, 6, 6, 3, 5],
  ['Stanford-IP/coza', 184909, 184909, 4840, 180069, 471, 334, 7, 82, 0.122, 4911, 102, 252, 69, 49],
  ['Stanford-IP/cozb', 183376, 183376, 4840, 178536, 465, 327, 15, 83, 0.121, 4924, 100, 252, 68, 49],
  ['Stanford-IP/goza', 1767, 1767, 1, 1766, '<1ms', '<1ms', 0.021, 0.639, '<1ms', 0.045, 6, 7, 3, 5],
  ['Stanford-IP/gozb', 1669, 1669, 1, 1668, '<1ms', '<1ms', 0.02, 0.603, '<1ms', 0.041, 6, 7, 3, 5],
  ['Stanford-IP/poza', 1489, 1489, 1, 1488, '<1ms', '<1ms', 0.017, 0.532, '<1ms', 0.033, 6, 6, 3, 5],
  ['Stanford-IP/pozb', 1434, 1434, 1, 1433, '<1ms', '<1ms', 0.017, 0.514, '<1ms', 0.032, 6, 6, 3, 5],
  ['Stanford-IP/roza', 1567, 1567, 2, 1565, '<1ms', '<1ms', 0.018, 0.57, '<1ms', 0.039, 6, 7, 3, 5],
  ['Stanford-IP/rozb', 1483, 1483, 1, 1482, '<1ms', '<1ms', 0.017, 0.531, '<1ms', 0.034, 6, 6, 3, 5],
  ['Stanford-IP/soza', 184682, 184682, 4841, 179841, 471, 347, 7, 82, 0.119, 4951, 102, 251, 69, 49],
  ['Stanford-IP/sozb', 180944, 180944, 4841, 176103, 443, 315, 9, 83, 0.12, 4711, 99, 250, 68, 48],
  ['Stanford-IP/yoza', 4746, 4746, 3, 4743, '<1ms', '<1ms', 0.076, 2, 0.002, 2, 8, 9, 4, 6],
  ['Stanford-IP/yozb', 2592, 2592, 1, 2591, '<1ms', '<1ms', 0.036, 0.969, 0.001, 0.303, 6, 7, 3, 5],
  ['Stanford-IP/All', 197828, 197828, 4874, 192954, 266, 199, 19, 89, 0.156, 5149, 122, 265, 85, 53],
  ['Stanford-Full/bbra', 918, 43450, 0, 43450, 2, 0.361, 2, 20, 0.049, 12, 39, 38, 20, 26],
  ['Stanford-Full/bbrb', 861, 16017, 0, 16017, 0.221, 0.001, 0.552, 7, 0.019, 3, 17, 17, 9, 12],
  ['Stanford-Full/boza', 316, 23230, 0, 23230, 0.076, '<1ms', 0.91, 11, 0.018, 3, 23, 23, 12, 17],
  ['Stanford-Full/bozb', 286, 19662, 0, 19662, 0.043, '<1ms', 0.719, 9, 0.014, 2, 20, 20, 10, 15],
  ['Stanford-Full/coza', 417, 14120, 0, 14120, 0.032, '<1ms', 0.547, 7, 0.02, 2, 16, 18, 9, 12],
  ['Stanford-Full/cozb', 346, 9200, 0, 9200, 0.029, '<1ms', 0.346, 4, 0.011, 1, 11, 13, 6, 9],
  ['Stanford-Full/goza', 326, 26396, 0, 26396, 0.149, 0.016, 1, 12, 0.021, 3, 26, 26, 14, 19],
  ['Stanford-Full/gozb', 306, 23202, 0, 23202, 0.11, 0.014, 1, 10, 0.017, 2, 23, 22, 11, 17],
  ['Stanford-Full/poza', 243, 14883, 0, 14883, 0.017, '<1ms', 0.532, 7, 0.011, 1, 16, 16, 9, 12],
  ['Stanford-Full/pozb', 230, 13284, 0, 13284, 0.002, '<1ms', 0.473, 6, 0.009, 1, 15, 15, 8, 11],
  ['Stanford-Full/roza', 181, 7933, 0, 7933, '<1ms', '<1ms', 0.254, 3, 0.006, 0.567, 11, 11, 5, 8],
  ['Stanford-Full/rozb', 166, 6930, 0, 6930, 0.001, '<1ms', 0.216, 3, 0.005, 0.421, 10, 10, 5, 8],
  ['Stanford-Full/soza', 524, 16764, 81, 16683, 0.056, '<1ms', 0.668, 9, 0.024, 2, 18, 19, 10, 13],
  ['Stanford-Full/sozb', 355, 9238, 64, 9174, 0.028, '<1ms', 0.333, 4, 0.011, 0.828, 11, 12, 6, 9],
  ['Stanford-Full/yoza', 507, 60363, 231, 60132, 5, 0.17, 4, 38, 0.17, 20, 46, 65, 31, 28],
  ['Stanford-Full/yozb', 353, 27313, 208, 27105, 0.97, 0.001, 2, 16, 0.066, 6, 23, 33, 15, 14],
  ['Stanford-Full/All', 2732, 1176095, 48906, 1127189, 560, 28, 692, 1958, 4, 2314, 895, 1077, 544, 439],
  ['Diekmann/A', 45, 66, 6, 60, null, 0.003, 0.006, 0.418, '<1ms', 0.004, 5, 11, 2, 4],
  ['Diekmann/B', 51, 58, 3, 55, null, 0.002, 0.005, 0.215, '<1ms', 0.003, 5, 12, 2, 4],
  ['Diekmann/C', 31, 92, 0, 92, null, 0.001, 0.005, 0.333, '<1ms', 0.008, 5, 12, 1, 4],
  ['Diekmann/D', 262, 3630, 0, 3630, null, 0.048, 0.568, 14, 0.014, 1, 14, 23, 11, 8],
  ['Diekmann/E', 98, 344, 0, 344, null, 0.004, 0.021, 1, 0.002, 0.039, 6, 13, 2, 4],
  ['Diekmann/F', 5317, 888652, 40, 888612, null, 64, 408, 4799, 11, 2988, 7436, 7448, 7517, 608],
  ['Diekmann/G', 5321, 889646, 40, 889606, null, 39, 413, 4729, 10, 2385, 3843, 3854, 3924, 608],
  ['Diekmann/H', 5463, 919353, 56, 919297, null, 40, 424, 5005, 11, 2547, 3911, 3923, 3995, 628],
  ['Diekmann/I', 5426, 908849, 56, 908793, null, 40, 417, 4799, 11, 2478, 3865, 3877, 3948, 622],
  ['Diekmann/J', 6004, 1058897, 56, 1058841, null, 71, 486, 5654, 13, 2936, 4558, 4573, 4656, 700],
  ['Diekmann/K', 3242, 400911, 257, 400654, null, 18, 157, 2084, 3, 732, 1997, 2006, 2031, 233],
  ['Diekmann/L', 3724, 433399, 198, 433201, null, 19, 174, 2284, 3, 921, 2200, 2209, 2236, 262],
  ['Diekmann/M', 136, 426, 0, 426, null, 0.009, 0.021, 1, 0.003, 0.028, 5, 12, 2, 4],
  ['Diekmann/N', 136, 418, 0, 418, null, 0.006, 0.021, 1, 0.002, 0.027, 5, 12, 2, 4],
  ['Diekmann/O', 569, 314160, 0, 314160, null, 30, 100, 1149, 2, 345, 912, 921, 937, 245],
  ['Diekmann/P', 578, 492378, 4, 492374, null, 47, 168, 1837, 4, 635, 1563, 1573, 1606, 324],
  ['Diekmann/Q', 307, 4626, 38, 4588, null, 0.087, 0.763, 17, 0.016, 0.94, 21, 29, 18, 7],
  ['Diekmann/R', 36, 85, 0, 85, null, '<1ms', 0.006, 0.311, '<1ms', 0.013, 5, 12, 1, 4],
  ['Diekmann/S', 332, 792, 0, 792, null, 0.014, 0.023, 3, 0.004, 0.167, 7, 14, 4, 4],
  ['Diekmann/T', 2343, 8878, 0, 8878, null, 0.132, 0.341, 33, 0.076, 11, 48, 55, 46, 8],
  ['Diekmann/U', 73, 93, 0, 93, null, 0.002, 0.004, 0.334, '<1ms', 0.002, 5, 12, 2, 5],
  ['Diekmann/V', 43, 65, 0, 65, null, 0.001, 0.005, 0.236, '<1ms', 0.007, 5, 12, 2, 4],
  ['Diekmann/W', 35, 34, 0, 34, null, 0.001, 0.003, 0.125, '<1ms', 0.002, 5, 11, 1, 4],
  ['Diekmann/X', 92, 78, 0, 78, null, 0.002, 0.006, 0.265, '<1ms', 0.008, 5, 12, 2, 4],
];

function figures(cells: readonly Published[]): PaperFigures {
  return Object.fromEntries(PAPER_COLUMNS.map((column, i) => [column, cells[i] ?? null])) as PaperFigures;
}

/** By the paper's name for the row. */
export const PAPER_FIGURES: ReadonlyMap<string, PaperFigures> = new Map(
  ROWS.map(([name, ...cells]) => [name, figures(cells)]),
);

/** The comparison with Veriflow, on Stanford-Full without TCP flags. */
export const VERIFLOW_COMPARISON: PaperFigures = {
  ...figures([null, 1_066_645, 44_418, 1_022_227]),
  buildSeconds: 27,
  countingSeconds: 3,
  countingMB: 500,
  veriflowClasses: 3_778_324,
  veriflowSeconds: 41,
  veriflowMB: 1000,
};
