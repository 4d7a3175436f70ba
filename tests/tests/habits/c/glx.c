#include "platform.h"

#include <GL/glx.h>

void platform_connect(Connection *connection) {
    int wishes[] = {GLX_DOUBLEBUFFER, True, GLX_RED_SIZE, 8, GLX_DEPTH_SIZE, 24, None}, count, visual;
    GLXFBConfig *configs = glXChooseFBConfig(connection->x, 0, wishes, &count);
    CHECK(configs);
    glXGetFBConfigAttrib(connection->x, configs[0], GLX_VISUAL_ID, &visual);
    connection->config = configs[0];
    connection->visual = visual;
    XFree(configs);
}

void platform_create_surface(View *view) {
    view->surface = NULL;
}

/* Through an extension, so that the call takes the vendor's dispatch stub. */
void platform_create_context(View *view, void *share) {
    const GLubyte *name = (const GLubyte *)"glXCreateContextWithConfigSGIX";
    PFNGLXCREATECONTEXTWITHCONFIGSGIXPROC create = (PFNGLXCREATECONTEXTWITHCONFIGSGIXPROC)glXGetProcAddress(name);
    CHECK(view->context = create(view->connection.x, view->connection.config, GLX_RGBA_TYPE, share, True));
}

void platform_bind(const View *view) {
    CHECK(glXMakeCurrent(view->connection.x, view->window, view->context));
}

void platform_release(const Connection *connection) {
    CHECK(glXMakeCurrent(connection->x, None, NULL));
}

void platform_swap(const View *view) {
    glXSwapBuffers(view->connection.x, view->window);
}

void platform_destroy(const View *view) {
    glXDestroyContext(view->connection.x, view->context);
}

void platform_disconnect(const Connection *connection) {
    (void)connection;
}
