export const LIU = 'Liu et al., "Space-Oblivious Compression and Wear Leveling for Non-Volatile Main Memories"';
export const MIRHOSEINI =
  'Mirhoseini, Potkonjak and Koushanfar, "Phase Change Memory Write Cost Minimization by Data Encoding"';
export const PENG = 'Peng et al., "A Partition-based Mechanism for Reducing Energy in Phase Change Memory"';
export const SEYEDZADEH =
  'Seyedzadeh, Jones and Melhem, "Enabling Fine-Grain Restricted Coset Coding Through Word-Level Compression for PCM"';
