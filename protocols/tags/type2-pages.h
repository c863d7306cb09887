/* The pages and bits of a Type 2 tag that are not user data. */
#pragma once

enum {
    TYPE2_STATIC_LOCK = 2,
    TYPE2_ONE_TIME = 3,
    TYPE2_FIRST_USER = 4,
    TYPE2_FIRST_DYNAMIC = 16, /* The first page that the dynamic lock covers */
};

/* Pages from the model's config on. */
enum {
    TYPE2_CFG0,
    TYPE2_CFG1,
    TYPE2_PWD,
    TYPE2_PACK,
};

/* In CFG0. */
enum {
    TYPE2_MIRROR = 0,
    TYPE2_MIRROR_PAGE = 2,
    TYPE2_AUTH0 = 3, /* The first page that needs the password */
    TYPE2_MIRROR_KINDS = 0xC0,
    TYPE2_NO_PAGE = 0xFF,
};

/* In the first byte of CFG1. */
enum {
    TYPE2_PROT = 0x80,    /* Reading needs the password too */
    TYPE2_CFGLCK = 0x40,  /* CFG0 and CFG1 are frozen */
    TYPE2_AUTHLIM = 0x07, /* How many wrong passwords it takes; 0 for any number */
};
