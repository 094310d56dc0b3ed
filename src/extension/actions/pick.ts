/**
 * Options for every quick pick. When the palette closes, a panel takes the focus back a moment later,
 * which would dismiss a quick pick that has opened meanwhile.
 */
export const STAY_OPEN = { ignoreFocusOut: true };
