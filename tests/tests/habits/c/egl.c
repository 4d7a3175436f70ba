#include "platform.h"

#include <EGL/egl.h>

void platform_connect(Connection *connection) {
    EGLint wishes[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_NONE};
    EGLint count, visual;
    connection->display = eglGetDisplay(connection->x);
    CHECK(eglInitialize(connection->display, NULL, NULL));
    CHECK(eglChooseConfig(connection->display, wishes, &connection->config, 1, &count) && count == 1);
    CHECK(eglGetConfigAttrib(connection->display, connection->config, EGL_NATIVE_VISUAL_ID, &visual));
    connection->visual = visual;
}

void platform_create_surface(View *view) {
    CHECK(view->surface = eglCreateWindowSurface(view->connection.display, view->connection.config, view->window, NULL));
}

void platform_create_context(View *view, void *share) {
    CHECK(eglBindAPI(EGL_OPENGL_API));
    CHECK(view->context = eglCreateContext(view->connection.display, view->connection.config, share, NULL));
}

void platform_bind(const View *view) {
    CHECK(eglBindAPI(EGL_OPENGL_API));
    CHECK(eglMakeCurrent(view->connection.display, view->surface, view->surface, view->context));
}

void platform_release(const Connection *connection) {
    CHECK(eglMakeCurrent(connection->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
}

void platform_swap(const View *view) {
    CHECK(eglSwapBuffers(view->connection.display, view->surface));
}

void platform_destroy(const View *view) {
    CHECK(eglDestroyContext(view->connection.display, view->context));
    CHECK(eglDestroySurface(view->connection.display, view->surface));
}

void platform_disconnect(const Connection *connection) {
    CHECK(eglTerminate(connection->display));
}
