#include "view.h"

#include <X11/Xutil.h>
#include <pthread.h>
#include <string.h>

static bool xlib_has_locks;
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

#define IN_TURN(statements) \
    do { \
        if (!xlib_has_locks) pthread_mutex_lock(&turn); \
        statements; \
        if (!xlib_has_locks) pthread_mutex_unlock(&turn); \
    } while (0)

void set_up_xlib(bool init_threads) {
    xlib_has_locks = init_threads && XInitThreads();
}

Connection connect_to_server(void) {
    Connection connection;
    IN_TURN(CHECK(connection.x = XOpenDisplay(NULL)); platform_connect(&connection));
    return connection;
}

void disconnect(const Connection *connection) {
    IN_TURN(platform_disconnect(connection); XCloseDisplay(connection->x));
}

static Window create_window(Display *x, VisualID id) {
    int count;
    XVisualInfo *visual = XGetVisualInfo(x, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
    Window root = DefaultRootWindow(x);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(x, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(x, root, 0, 0, SIZE, SIZE, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &attributes);
    XMapWindow(x, window);
    XFreeColormap(x, attributes.colormap);
    XFree(visual);
    return window;
}

View open_view(Connection connection, void *share) {
    View view = {.connection = connection};
    IN_TURN(view.window = create_window(connection.x, connection.visual));
    IN_TURN(platform_create_surface(&view); platform_create_context(&view, share));
    return view;
}

void bind_view(const View *view) {
    IN_TURN(platform_bind(view));
    CHECK(strncmp((const char *)glGetString(GL_RENDERER), "scoria", 6) == 0);
}

void release_view(const View *view) {
    IN_TURN(platform_release(&view->connection));
}

void swap_view(const View *view) {
    IN_TURN(platform_swap(view));
}

void close_view(const View *view) {
    release_view(view);
    IN_TURN(platform_destroy(view); XDestroyWindow(view->connection.x, view->window));
}

View start_animation(void) {
    View view = open_view(connect_to_server(), NULL);
    bind_view(&view);
    for (int frame = 0; frame < 12; frame++) show_frame(&view);
    return view;
}

void fill(GLuint color) {
    glColor4ubv((const GLubyte *)&color);
    glRecti(-1, -1, 1, 1);
}

GLuint read_pixel(void) {
    GLuint color = 0;
    glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &color);
    return color;
}

void show_frame(const View *view) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    fill(GREEN);
    CHECK(read_pixel() == GREEN);
    swap_view(view);
    CHECK(glGetError() == GL_NO_ERROR);
}
