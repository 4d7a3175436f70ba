/* A window with a context, and checked drawing in it. */

#include "platform.h"

#include <stdbool.h>

/* As bytes in memory: red, green, blue, alpha. */
#define RED 0xFF0000FFu
#define GREEN 0xFF00FF00u

/* Without XInitThreads, the functions here take turns under a lock of the program's own. */
void set_up_xlib(bool init_threads);

Connection connect_to_server(void);
void disconnect(const Connection *connection);

View open_view(Connection connection, void *share);
/* Also checks that Scoria answers. */
void bind_view(const View *view);
void release_view(const View *view);
void swap_view(const View *view);
void close_view(const View *view);

/* A view on a new connection, current, that has swapped often enough to count as an animation. */
View start_animation(void);

void fill(GLuint color);
GLuint read_pixel(void);
/* Draws, reads back and swaps. */
void show_frame(const View *view);
