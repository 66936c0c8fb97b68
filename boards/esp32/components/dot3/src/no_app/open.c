/* Without CONFIG_DOT3_APP. */
#include "board.h"

dot3_app *dot3_board_open_app(const dot3_app_record *record, const char **problem) {
    (void)record;
    *problem = "this firmware was built without an engine for it";
    return NULL;
}
