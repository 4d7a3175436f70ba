//! The few characters that the HUD writes.

pub const HEIGHT: usize = 7;
pub const ADVANCE: usize = 6;

const CHARACTERS: &str = "0123456789.-ACDFGKLPRSUVWms";
const SHEET: [&str; HEIGHT] = [
    " ###    #    ###  ####     #  #####  ###  #####  ###   ###               ###   ###  ####  #####  ###  #   # #     ####  ####   #### #   # #   # #   #             ",
    "#   #  ##   #   #     #   ##  #     #         # #   # #   #             #   # #   # #   # #     #   # #  #  #     #   # #   # #     #   # #   # #   #             ",
    "#   #   #       #     #  # #  ####  #        #  #   # #   #             #   # #     #   # #     #     # #   #     #   # #   # #     #   # #   # #   # ## #   #### ",
    "#   #   #     ##   ###  #  #      # ####    #    ###   ####        ###  ##### #     #   # ####  #  ## ##    #     ####  ####   ###  #   # #   # # # # # # # #     ",
    "#   #   #    #        # #####     # #   #   #   #   #     #             #   # #     #   # #     #   # # #   #     #     # #       # #   #  # #  # # # # # #  ###  ",
    "#   #   #   #         #    #      # #   #   #   #   #     #  ##         #   # #   # #   # #     #   # #  #  #     #     #  #      # #   #  # #  ## ## # # #     # ",
    " ###   ###  ##### ####     #  ####   ###    #    ###   ###   ##         #   #  ###  ####  #      ###  #   # ##### #     #   # ####   ###    #   #   # # # # ####  ",
];

/// The column and row of each pixel of the text. Other characters are spaces.
pub fn pixels(text: &str) -> impl Iterator<Item = (usize, usize)> {
    let glyphs = text.chars().enumerate().filter_map(|(place, character)| Some((place, CHARACTERS.find(character)?)));
    glyphs.flat_map(|(place, glyph)| {
        let cell = (0..HEIGHT).flat_map(|y| (0..ADVANCE).map(move |x| (x, y)));
        let set = cell.filter(move |&(x, y)| SHEET[y].as_bytes()[glyph * ADVANCE + x] == b'#');
        set.map(move |(x, y)| (place * ADVANCE + x, y))
    })
}
