/* Letters three dots wide and five tall. In octal, each digit is a row. */
#include "examples/sandbox/view.h"

#include <ctype.h>
#include <string.h>

enum {
    DOT = 2,
    LINE_HEIGHT = 8 * DOT
};

static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,:-/|'";
static const uint16_t shapes[sizeof letters - 1] = {
    025755, 065656, 034443, 065556, 074647, 074644, 034553, 055755, 072227, 011152, 055655,
    044447, 057755, 065555, 025552, 065644, 025573, 065655, 034216, 072222, 055557, 055552,
    055775, 055255, 055222, 071247, 075557, 026227, 061247, 061216, 055711, 074616, 034757,
    071222, 075757, 075716, 000002, 000024, 002020, 000700, 011244, 022222, 022000};

void draw_text(SDL_Renderer *renderer, int top, const char *text) {
    SDL_SetRenderDrawColor(renderer, 16, 18, 24, 215);
    SDL_RenderFillRect(renderer,
                       &(SDL_Rect){0, top, ((int)strlen(text) * 4 + 5) * DOT, LINE_HEIGHT});
    SDL_SetRenderDrawColor(renderer, 236, 236, 228, 255);
    for (int left = 3 * DOT; *text != '\0'; text++, left += 4 * DOT) {
        const char *letter = strchr(letters, toupper((unsigned char)*text));
        for (int dot = 0; letter != NULL && dot < 15; dot++) {
            if ((shapes[letter - letters] >> (14 - dot) & 1) != 0) {
                SDL_RenderFillRect(
                    renderer, &(SDL_Rect){left + dot % 3 * DOT, top + 3 + dot / 3 * DOT, DOT, DOT});
            }
        }
    }
}
