/* Windows and contexts, through GLX or through EGL. Any failure ends the program. */

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <X11/Xlib.h>
#include <stdio.h>
#include <unistd.h>

#define SIZE 64

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), _exit(1)))

typedef struct {
    Display *x;
    void *display, *config;
    VisualID visual;
} Connection;

typedef struct {
    Connection connection;
    Window window;
    void *surface, *context;
} View;

/* Each fills in the fields that are its own. */
void platform_connect(Connection *connection);
void platform_create_surface(View *view);
void platform_create_context(View *view, void *share);

void platform_bind(const View *view);
void platform_release(const Connection *connection);
void platform_swap(const View *view);
void platform_destroy(const View *view);
void platform_disconnect(const Connection *connection);
