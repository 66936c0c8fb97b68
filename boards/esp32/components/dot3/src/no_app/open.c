/* Without CONFIG_DOT3_APP. */
#include "board.h"

const dot3_app_engine *const dot3_board_app_engine = NULL;

dot3_app *dot3_board_open_app(const dot3_app_record *record, const char **problem) {
    (void)record;
    *problem = "this firmware was built without an engine for it";
    return NULL;
}
