module.exports = require('express-luminate-sso').fileStore;
