/* Ways to leave the process. A C++ static destructor is an exit handler that was registered before `main`. */

#include "view.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>

static View view;
static GLuint texture;
static sem_t has_drawn;
static atomic_bool should_stop;
static pthread_t drawer;

/* Each combination needs another shader, so the driver's compiler is kept busy. */
static void draw_something_new(unsigned number) {
    static const GLenum switches[] = {GL_FOG, GL_LIGHTING, GL_ALPHA_TEST, GL_BLEND, GL_LIGHT1, GL_CLIP_PLANE0};
    glPushAttrib(GL_ENABLE_BIT);
    for (int bit = 0; bit < 6; bit++) (number >> bit & 1 ? glEnable : glDisable)(switches[bit]);
    fill(RED);
    glPopAttrib();
}

static void tidy_up(void) {
    draw_something_new(3);
    swap_view(&view);
    glDeleteTextures(1, &texture);
    glFinish();
    CHECK(!glIsTexture(texture) && glGetError() == GL_NO_ERROR);
    close_view(&view);
    disconnect(&view.connection);
    puts("tidied up");
}

static void work_until_the_end(void) {
    view = start_animation();
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &(GLuint){GREEN});
    draw_something_new(1);
    fill(GREEN);
    glFlush();
}

void tidy_up_in_an_early_handler(void) {
    atexit(tidy_up);
    work_until_the_end();
}

void tidy_up_in_a_late_handler(void) {
    work_until_the_end();
    draw_something_new(2);
    atexit(tidy_up);
}

/* Data is either right or comes with an error. */
static void save_the_work(void) {
    GLuint pixel = read_pixel(), texel = 0;
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
    bool is_saved = glGetError() == GL_NO_ERROR;
    CHECK(!is_saved || (pixel == GREEN && texel == GREEN));
    puts(is_saved ? "saved" : "refused");
}

void read_back_in_an_early_handler(void) {
    atexit(save_the_work);
    work_until_the_end();
}

static void *draw_until_stopped(void *unused) {
    View own = start_animation();
    for (unsigned frame = 0; !should_stop; frame++) {
        draw_something_new(frame);
        swap_view(&own);
        CHECK(glGetError() == GL_NO_ERROR);
        if (frame == 2) sem_post(&has_drawn);
    }
    close_view(&own);
    return unused;
}

static void start_drawers(int count) {
    sem_init(&has_drawn, 0, 0);
    for (int index = 0; index < count; index++) pthread_create(&drawer, NULL, draw_until_stopped, NULL);
    for (int index = 0; index < count; index++) sem_wait(&has_drawn);
}

/* The main thread never calls OpenGL. */
void exit_while_others_draw(void) {
    start_drawers(3);
}

static void *call_exit(void *unused) {
    start_drawers(1);
    exit(0);
    return unused;
}

void exit_from_a_thread_that_never_drew(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, call_exit, NULL);
    draw_until_stopped(NULL);
}

static void stop_the_drawer(void) {
    should_stop = true;
    pthread_join(drawer, NULL);
}

void join_a_drawer_in_a_handler(void) {
    atexit(stop_the_drawer);
    start_drawers(1);
}
