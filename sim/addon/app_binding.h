#ifndef DOT3_NODE_APP_BINDING_H
#define DOT3_NODE_APP_BINDING_H

#include "binding.h"
#include "dot3_app.h"

/* The application that `appOpen` returned as `handle`. NULL, with a TypeError thrown, if it is
 * none.
 */
dot3_app *dot3_node_app(napi_env env, napi_value handle);

#endif
