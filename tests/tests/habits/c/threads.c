/* Threads that end, and threads that share. */

#include "view.h"

#include <pthread.h>
#include <stdlib.h>

static void *draw_and_end(void *view) {
    bind_view(view);
    show_frame(view);
    fill(RED);
    return NULL;
}

void end_threads_while_current(void) {
    View view = start_animation();
    for (int round = 0; round < 4; round++) {
        pthread_t thread;
        release_view(&view);
        pthread_create(&thread, NULL, draw_and_end, &view);
        pthread_join(thread, NULL);
        bind_view(&view);
        CHECK(read_pixel() == RED);
    }
}

static void *outlive(void *main_thread) {
    pthread_join((pthread_t)main_thread, NULL);
    start_animation();
    exit(0);
}

void end_the_main_thread_first(void) {
    pthread_t thread;
    start_animation();
    pthread_create(&thread, NULL, outlive, (void *)pthread_self());
    pthread_exit(NULL);
}

enum { THREADS = 8, NAMES = 4, ROUNDS = 200, OWN_NAMES = 100 };

static void define_texture(GLuint name, int side, GLuint color) {
    GLuint texels[32 * 32];
    for (int index = 0; index < side * side; index++) texels[index] = color;
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
}

/* Enough rectangles make a list keep its vertices on the device. */
static void define_list(GLuint name, GLuint texture, GLuint callee, int rectangles) {
    glNewList(name, GL_COMPILE);
    glBindTexture(GL_TEXTURE_2D, texture);
    for (int index = 0; index < rectangles; index++) glRectf(-1, -1, index / 64.0f, 1);
    glCallList(callee);
    glEndList();
}

/* What the contested objects draw is anyone's guess. A thread's own objects, in the same group, must stay right. */
static void *contest(void *argument) {
    const View *view = argument;
    unsigned seed = view->window;
    bind_view(view);
    GLuint own = OWN_NAMES + view->window;
    glEnable(GL_TEXTURE_2D);
    for (int round = 1; round <= ROUNDS; round++) {
        GLuint name = 1 + rand_r(&seed) % NAMES, other = 1 + rand_r(&seed) % NAMES;
        switch (rand_r(&seed) % 8) {
        case 0: glDeleteLists(name, 1); break;
        case 1: glDeleteTextures(1, &name); break;
        case 2: define_list(name, other, name - 1, 1 + rand_r(&seed) % 60); break;
        case 3: define_texture(name, 1 << rand_r(&seed) % 6, RED); break;
        case 4: glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST); break;
        case 5: glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, other & 1); break;
        default: glCallList(name);
        }
        if (round % 10 == 0) {
            GLuint color = GREEN | round;
            define_texture(own, 4, color);
            define_list(own, own, 0, 30);
            glCallList(own);
            CHECK(read_pixel() == color && glGetError() == GL_NO_ERROR);
            swap_view(view);
        }
    }
    close_view(view);
    return NULL;
}

void share_among_eight_threads(void) {
    View root = start_animation(), views[THREADS];
    pthread_t threads[THREADS];
    for (int index = 0; index < THREADS; index++) views[index] = open_view(root.connection, root.context);
    for (int index = 0; index < THREADS; index++) pthread_create(&threads[index], NULL, contest, &views[index]);
    for (int index = 0; index < THREADS; index++) pthread_join(threads[index], NULL);
    show_frame(&root);
}
