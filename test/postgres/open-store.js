const { postgresStore } = require('express-luminate-sso');
const { Pool } = require('pg');

module.exports = ({ url }) => {
  const pool = new Pool({ connectionString: url }).on('error', () => {});
  return postgresStore({ query: (text, values) => pool.query(text, values) });
};
