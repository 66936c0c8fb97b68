/* lwIP's headers only pass these around. */
typedef void *sys_sem_t, *sys_mutex_t, *sys_mbox_t, *sys_thread_t;
typedef int sys_prot_t;
